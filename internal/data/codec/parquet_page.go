package codec

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/metadata"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// page is one column of a row group, encoded.
type page struct {
	encoding   parquet.Encoding
	dictionary []byte
	data       []byte
	compressed []byte
	present    []int64 // memory for a column of either width without its nulls
	statistics metadata.EncodedStatistics
	compressor compressor
}

func (p *page) encode(f table.Field, c table.Column) {
	p.dictionary, p.data = p.dictionary[:0], p.data[:0]
	p.statistics = metadata.EncodedStatistics{Signed: f.Kind != table.Text, HasNullCount: true}
	switch f.Kind {
	case table.Int32:
		encodeIntegers(p, f, c.I32)
		return
	case table.Int64:
		encodeIntegers(p, f, c.I64)
		return
	case table.Double:
		if f.Nullable {
			present := validityOfDoubles(c.F64)
			p.setValidity(present)
			c.F64 = withoutNaNs(c.F64, present.nulls)
		}
		// No stored double is negative, so their bits order as they do. Readers skip row groups, and filters, by the range.
		if low, high := vector.Range(arrow.GetData[int64](arrow.GetBytes(c.F64))); len(c.F64) > 0 && low >= 0 {
			p.setRange(arrow.GetBytes([]int64{cmp.Or(low, math.MinInt64), high})) // the format wants a least zero as -0
		}
		if table.EncodingOf(f) == table.SplitBytes {
			p.encoding = parquet.Encodings.ByteStreamSplit
			vector.SplitBytes(table.Extend(&p.data, 8*len(c.F64)), c.F64)
		} else {
			p.encoding = parquet.Encodings.Plain
			p.data = append(p.data, arrow.GetBytes(c.F64)...)
		}
	case table.Text:
		p.encoding = parquet.Encodings.Plain
		for _, s := range c.Text {
			p.data = append(binary.LittleEndian.AppendUint32(p.data, uint32(len(s))), s...)
		}
	}
	if f.Name == "t" && p.encoding == parquet.Encodings.ByteStreamSplit {
		p.compressed = p.compressor.compressTimes(p.compressed[:0], p.data)
	} else {
		p.compressed = p.compressor.compress(p.compressed[:0], p.data)
	}
}

// setValidity writes the definition levels.
func (p *page) setValidity(v validity) {
	p.statistics.NullCount = int64(v.nulls)
	p.setLevels(append(binary.AppendUvarint(nil, uint64(len(v.bitmap))<<1|1), v.bitmap...))
}

func (p *page) setRange(pair []byte) {
	p.statistics.SetMin(pair[:len(pair)/2]).SetMax(pair[len(pair)/2:])
}

func (p *page) setLevels(levels []byte) {
	p.data = append(binary.LittleEndian.AppendUint32(p.data, uint32(len(levels))), levels...)
}

func encodeIntegers[T int32 | int64](p *page, f table.Field, values []T) {
	const mostInDictionary = 1 << 12
	if table.EncodingOf(f) == table.Deltas { // never null
		p.encoding, p.data = parquet.Encodings.DeltaBinaryPacked, appendDeltas(p.data, values)
		return
	}
	low, high := vector.Range(values)
	if f.Nullable && low < 0 {
		p.setValidity(validityOf(values))
		p.present = slices.Grow(p.present[:0], len(values))[:len(values)]
		values = vector.DropNulls(arrow.GetData[T](arrow.GetBytes(p.present)), values)
		low, high = vector.Range(values)
	} else if f.Nullable {
		p.setLevels(append(binary.AppendUvarint(nil, uint64(len(values))<<1), 1))
	}
	if len(values) > 0 {
		p.setRange(arrow.GetBytes([]T{low, high}))
	}
	span := uint64(int64(high) - int64(low))
	if f.Kind == table.Int64 || span >= mostInDictionary || span*8 >= uint64(len(values)) {
		p.encoding, p.data = parquet.Encodings.DeltaBinaryPacked, appendDeltas(p.data, values)
		return
	}
	// The dictionary is the whole range, so a value's index is its distance from the least, and needs no look-up.
	for i := range span + 1 {
		p.dictionary = binary.LittleEndian.AppendUint32(p.dictionary, uint32(low)+uint32(i))
	}
	p.encoding, p.data = parquet.Encodings.RLEDict, appendHybrid(p.data, values, low, max(1, bits.Len64(span)))
}
