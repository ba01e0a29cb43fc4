package codec

import (
	"bytes"
	"encoding/binary"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"
)

// compressor makes one Zstandard frame (RFC 8878) of a page.
type compressor struct {
	encoder *zstd.Encoder
	huffman huff0.Scratch
	scratch []byte
}

func (c *compressor) compress(out, data []byte) []byte {
	if c.encoder == nil {
		c.encoder, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<17),
			zstd.WithAllLitEntropyCompression(true), zstd.WithEncoderCRC(false), zstd.WithZeroFrames(true)) // it fails only on a bad option
	}
	return c.encoder.EncodeAll(data, out)
}

// compressTimes makes one frame of the byte streams of event times. Their five low bytes are constant or independent from
// one event to the next, as is the sixth where events are sparse. A search for repeats, which is most of zstd's work,
// finds nothing there. Those streams become blocks without matches, which leave the decoder as it starts, so the
// library's blocks for the rest can follow.
//
// It takes 4.6 ns an event, and the library alone 7.3 ns for the same size (BenchmarkTimes, on one AMD EPYC core). Without
// it, `zealot run paper` takes 9% more CPU.
func (c *compressor) compressTimes(out, data []byte) []byte {
	const singleSegmentWithSize = 0xa0
	n, plainStreams := len(data)/8, 5
	if n < 1<<14 || n > 1<<17 {
		return c.compress(out, data)
	}
	if !oftenRepeats(data[plainStreams*n:][:n]) {
		plainStreams++
	}
	var header zstd.Header
	c.scratch = c.compress(c.scratch[:0], data[plainStreams*n:])
	blocks, err := header.DecodeAndStrip(c.scratch)
	if err != nil {
		return c.compress(out, data)
	}
	out = binary.LittleEndian.AppendUint32(append(out, 0x28, 0xb5, 0x2f, 0xfd, singleSegmentWithSize), uint32(len(data)))
	for stream := range plainStreams {
		out = c.appendBlock(out, data[stream*n:][:n])
	}
	return append(out, blocks...)
}

// oftenRepeats reports whether a stream's bytes often repeat for long enough to be worth a match.
func oftenRepeats(stream []byte) bool {
	const samples, worthwhile = 256, 8
	long := 0
	for i := range samples {
		if at := i * (len(stream) / samples); stream[at] == stream[at+worthwhile] {
			long++
		}
	}
	return long > samples/16
}

// appendBlock stores a stream as it is, as one repeated byte, or with a Huffman code.
func (c *compressor) appendBlock(out, stream []byte) []byte {
	const raw, repeated, compressed = 0, 1, 2
	header := func(kind, size int) []byte {
		return binary.LittleEndian.AppendUint32(out, uint32(size<<3|kind<<1))[:len(out)+3]
	}
	if bytes.Count(stream, stream[:1]) == len(stream) {
		return append(header(repeated, len(stream)), stream[0])
	}
	var seen [256]bool
	distinct := 0
	for i := 0; i < len(stream); i += len(stream) / 1024 {
		if !seen[stream[i]] {
			seen[stream[i]], distinct = true, distinct+1
		}
	}
	if distinct < 240 { // of a thousand uniform bytes, 251 are distinct
		c.huffman.Reuse = huff0.ReusePolicyNone
		if coded, _, err := huff0.Compress4X(stream, &c.huffman); err == nil && len(coded)+6 < len(stream) {
			const fourStreamsOfLongSizes, noSequences = 3<<2 | 2, 0
			out = header(compressed, 5+len(coded)+1)
			out = binary.LittleEndian.AppendUint64(out, fourStreamsOfLongSizes|uint64(len(stream))<<4|uint64(len(coded))<<22)[:len(out)+5]
			return append(append(out, coded...), noSequences)
		}
	}
	return append(header(raw, len(stream)), stream...)
}
