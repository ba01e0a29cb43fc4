// Package compact packs the table events for frames that only a sink will read.
package compact

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// A compact frame holds events in about a third of the bytes of an Arrow frame. It passes only through the private broker of
// `zealot run` and is never stored, so its form may change with any release.
//
// It is the layout of a word, and then stretches. A stretch is a head and some steps. The head is the number of
// steps and one whole event. A step is an event that follows from the one before it: it has the same run and the next seq, its
// n1 follows from its opinions, and it comes a whole number of ticks later. So the steps need only those gaps, and then a word
// each for their opinions, node and source.
const (
	fieldBytes  = 4 + 1 // its least value and its bits
	layoutBytes = len(vector.Word{}) * fieldBytes
	headBytes   = 4 + 8 + 8 + 6*4
	gapBytes    = 4
)

// Events is the table.Packer of the table events.
type Events struct{}

// wordColumns returns the columns that a word holds.
func wordColumns(e *table.EventRows) [4]*[]int32 {
	return [...]*[]int32{&e.Opinion, &e.Previous, &e.Node, &e.Source}
}

// headColumns returns the columns of a head, apart from seq and t.
func headColumns(e *table.EventRows) [6]*[]int32 {
	return [...]*[]int32{&e.Run, &e.Node, &e.Source, &e.Previous, &e.Opinion, &e.N1}
}

func fitsWord(w *vector.Word) bool {
	return w.Bytes() <= 8 && max(w[0].Bits, w[1].Bits, w[2].Bits, w[3].Bits) < 32
}

// Pack reports false if the events do not suit a compact frame, as when many are too far apart to be steps.
func (Events) Pack(out []byte, b *table.Batch) ([]byte, bool) {
	e := new(table.EventsOf(b))
	var word vector.Word
	for i, column := range wordColumns(e) {
		least, most := vector.Range(*column)
		word[i] = vector.Field{Least: least, Bits: uint8(bits.Len32(uint32(most - least)))}
		out = append(binary.LittleEndian.AppendUint32(out, uint32(least)), word[i].Bits)
	}
	if !fitsWord(&word) {
		return nil, false
	}

	const leastMeanStretch = 8
	headsLeft, stepBytes := len(e.T)/leastMeanStretch, gapBytes+word.Bytes()
	for head, runEnd := 0, 0; head < len(e.T); headsLeft-- {
		if headsLeft == 0 {
			return nil, false
		}
		if head == runEnd {
			runEnd += vector.Repeats(e.Run[head:])
		}
		start := len(out)
		room := table.Extend(&out, headBytes+(runEnd-head)*stepBytes+vector.WordSlack)
		steps := putGaps(room[headBytes:], e, head, runEnd)
		putHead(room, e, head, steps)
		for i, column := range wordColumns(e) {
			word[i].Values = (*column)[head+1:][:steps]
		}
		word.Join(room[headBytes+steps*gapBytes:])
		out = out[:start+headBytes+steps*stepBytes]
		head += 1 + steps
	}
	return append(out, make([]byte, vector.WordSlack)...), true
}

// putGaps writes the gaps of the steps that follow head, and returns their number. The head's run lasts until runEnd.
func putGaps(out []byte, e *table.EventRows, head, runEnd int) (steps int) {
	steps = vector.Gaps(out, e.T[head:runEnd])
	steps = vector.CountedOnes(e.N1[head:][:1+steps], e.Opinion[head:], e.Previous[head:])
	second := e.Seq[head] + 1
	for i, seq := range e.Seq[head+1:][:steps] {
		if seq != second+int64(i) {
			return i
		}
	}
	return steps
}

func putHead(out []byte, e *table.EventRows, head, steps int) {
	out = binary.LittleEndian.AppendUint32(out[:0], uint32(steps))
	out = binary.LittleEndian.AppendUint64(out, uint64(e.Seq[head]))
	out = binary.LittleEndian.AppendUint64(out, math.Float64bits(e.T[head]))
	for _, column := range headColumns(e) {
		out = binary.LittleEndian.AppendUint32(out, uint32((*column)[head]))
	}
}

var errNotCompact = errors.New("it is not a whole compact frame of events")

// Unpack appends a compact frame's events to b.
func (Events) Unpack(frame []byte, b *table.Batch) error {
	if len(frame) < layoutBytes {
		return errNotCompact
	}
	var word vector.Word
	for i := range word {
		word[i] = vector.Field{Least: int32(binary.LittleEndian.Uint32(frame)), Bits: frame[fieldBytes-1]}
		frame = frame[fieldBytes:]
	}
	e, stepBytes := new(table.EventsOf(b)), gapBytes+word.Bytes()
	for len(frame) != vector.WordSlack {
		room := len(frame) - headBytes - vector.WordSlack
		if room < 0 || !fitsWord(&word) || uint64(binary.LittleEndian.Uint32(frame)) > uint64(room/stepBytes) {
			return errNotCompact
		}
		steps := appendHead(e, frame)
		appendSteps(e, &word, frame[headBytes:], steps)
		frame = frame[headBytes+steps*stepBytes:]
	}
	e.Store(b)
	return nil
}

func appendHead(e *table.EventRows, head []byte) (steps int) {
	e.Seq = append(e.Seq, int64(binary.LittleEndian.Uint64(head[4:])))
	e.T = append(e.T, math.Float64frombits(binary.LittleEndian.Uint64(head[12:])))
	for i, column := range headColumns(e) {
		*column = append(*column, int32(binary.LittleEndian.Uint32(head[20+4*i:])))
	}
	return int(binary.LittleEndian.Uint32(head))
}

func appendSteps(e *table.EventRows, word *vector.Word, data []byte, steps int) {
	head := len(e.T) - 1
	table.Repeat(&e.Run, steps, e.Run[head])
	addGaps(table.Extend(&e.T, steps), table.Extend(&e.Seq, steps), data, e.T[head], e.Seq[head])
	for i, column := range wordColumns(e) {
		word[i].Values = table.Extend(column, steps)
	}
	word.Part(data[steps*gapBytes:])
	table.Extend(&e.N1, steps)
	vector.CountOnes(e.N1[head:], e.Opinion[head:], e.Previous[head:])
}

// addGaps fills the times and seqs of the steps that follow the event with t and seq.
func addGaps(times []float64, seqs []int64, gaps []byte, t float64, seq int64) {
	seqs = seqs[:len(times)]
	for i := range times {
		t = vector.Later(t, binary.LittleEndian.Uint32(gaps[i*gapBytes:]))
		seq++
		times[i], seqs[i] = t, seq
	}
}
