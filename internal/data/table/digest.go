package table

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/zeebo/xxh3"
)

// Digest hashes rows by their values alone, however they are batched or encoded. docs/archive.md gives the method.
type Digest struct{ columns []xxh3.Hasher }

// Add hashes the next rows.
func (d *Digest) Add(b *Batch) {
	if d.columns == nil && b.Len() > 0 {
		d.columns = make([]xxh3.Hasher, len(b.Columns))
	}
	var scratch []byte
	for i := range d.columns {
		c := b.Columns[i]
		scratch = scratch[:0]
		for _, s := range c.Text {
			scratch = append(binary.LittleEndian.AppendUint32(scratch, uint32(len(s))), s...)
		}
		if b.Schema.Fields[i].Nullable {
			d.addNullable(i, c.F64)
			c.F64 = nil
		}
		for _, bytes := range [...][]byte{scratch, arrow.GetBytes(c.I32), arrow.GetBytes(c.I64), arrow.GetBytes(c.F64)} {
			_, _ = d.columns[i].Write(bytes)
		}
	}
}

// addNullable hashes NaN as -1, in stretches that stay in the processor's cache.
func (d *Digest) addNullable(column int, values []float64) {
	var stretch [1024]float64
	for part := range slices.Chunk(values, len(stretch)) {
		for i, x := range part {
			if math.IsNaN(x) {
				x = -1
			}
			stretch[i] = x
		}
		_, _ = d.columns[column].Write(arrow.GetBytes(stretch[:len(part)]))
	}
}

// Sum returns the digest of the rows so far.
func (d *Digest) Sum() string {
	var sums []byte
	for i := range d.columns {
		sum := d.columns[i].Sum128().Bytes()
		sums = append(sums, sum[:]...)
	}
	sum := xxh3.Hash128(sums).Bytes()
	return hex.EncodeToString(sum[:])
}
