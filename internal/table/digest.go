package table

import (
	"encoding/binary"
	"encoding/hex"
	"math"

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
			for _, x := range c.F64 {
				if math.IsNaN(x) {
					x = -1
				}
				scratch = binary.LittleEndian.AppendUint64(scratch, math.Float64bits(x))
			}
			c.F64 = nil
		}
		for _, bytes := range [...][]byte{scratch, arrow.GetBytes(c.I32), arrow.GetBytes(c.I64), arrow.GetBytes(c.F64)} {
			_, _ = d.columns[i].Write(bytes)
		}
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
