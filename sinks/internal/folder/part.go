package folder

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"io/fs"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Part is a file to write.
type Part struct {
	format.Part
	Rows   int            // how many to expect
	Others map[string]int // for a last part: how many other parts each table has
	// Next appends more rows to the batch, and reports false when it has no more.
	Next func(*table.Batch) (bool, error)
}

// encoder holds the memory for one part at a time.
type encoder struct {
	parquet codec.ParquetWriter
	arrow   bytes.Buffer
	changes *table.Batch // the other tables are too rare to keep memory for, and texts would keep the collector busy
}

var encoders = table.NewSpares[encoder]()

// Write returns once the part is durable. Writing a part again does no harm.
func (f *Folder) Write(p Part) error {
	_, err := fs.Stat(f.files, p.Path())
	isNew, isLast := disk.IsAbsent(err), p.Others != nil
	if err != nil && !isNew {
		return err
	}

	var own []format.File
	write := func(w io.Writer) (err error) {
		own, err = f.encode(p, w)
		return err
	}
	if isNew && !isLast {
		err = f.files.Commit(p.Path(), write)
	} else {
		err = f.writeWhole(p, write)
	}

	if err == nil && !isLast {
		f.written.put(own)
	}
	return err
}

// writeWhole makes a file in memory first, to sign it or to compare it with the one that is there.
func (f *Folder) writeWhole(p Part, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	if p.Others != nil {
		format.Sign(content.Bytes())
	}
	return f.put(p.Path(), content.Bytes())
}

// encode writes the Parquet file to w and stores its Arrow twin, and describes them.
func (f *Folder) encode(p Part, w io.Writer) ([]format.File, error) {
	e, hash := encoders.Get(), sha256.New()
	defer encoders.Put(e)
	w = io.MultiWriter(hash, w)
	rows, digest, err := e.writeRows(p, f.outline.Arrow, w)
	if err != nil {
		return nil, err
	}
	own := []format.File{{Path: p.Path(), Rows: rows, RowsDigest: digest}}
	metadata := map[string]string{format.RowsDigestKey: digest}
	if f.outline.Arrow {
		twin := format.File{Path: format.ArrowPath(p.Path()), Size: int64(e.arrow.Len()), SHA256: disk.Sum(e.arrow.Bytes()), Rows: rows}
		if err := f.put(twin.Path, e.arrow.Bytes()); err != nil {
			return nil, err
		}
		own = append(own, twin)
	}
	if p.Others != nil {
		others, err := f.describeOthers(p)
		if err != nil {
			return nil, err
		}
		f.format.AddReceipt(metadata, f.outline.IdentityOf(p.Task), append(others, own[1:]...))
	}
	rest, err := e.parquet.Finish(metadata)
	if err == nil {
		_, err = w.Write(rest)
	}
	own[0].Size, own[0].SHA256 = int64(e.parquet.Len()), hex.EncodeToString(hash.Sum(nil))
	return own, err
}

// emptyBatch returns a batch with room for a row group and a frame.
func (e *encoder) emptyBatch(p Part) *table.Batch {
	b := table.New(p.Table)
	if table.RoleOf(p.Table) == table.OpinionChanges {
		if e.changes == nil || e.changes.Schema != p.Table {
			e.changes = b
		}
		b = e.changes
		table.Clear(b)
	}
	table.Reserve(b, min(p.Rows, codec.GroupRows*7/4))
	return b
}

// writeRows cuts row groups at fixed sizes, so that the files do not depend on how the frames were cut. Each frame is
// hashed, and each group but the last written, while it is still in the processor's cache.
func (e *encoder) writeRows(p Part, withTwin bool, w io.Writer) (rows int64, sum string, err error) {
	e.parquet.Start(p.Table)
	e.arrow.Reset()
	var twin *codec.ArrowWriter
	if withTwin {
		twin, err = codec.NewArrowWriter(&e.arrow, p.Table)
		if err != nil {
			return 0, "", err
		}
	}

	b := e.emptyBatch(p)
	var digest table.Digest
	for more := true; more; {
		before := b.Len()
		more, err = p.Next(b)
		if err != nil {
			return 0, "", err
		}
		digest.Add(b.Slice(before, b.Len()))
		rows += int64(b.Len() - before)

		for b.Len() >= codec.GroupRows || (!more && b.Len() > 0) {
			if err := e.writeGroup(b, twin); err != nil {
				return 0, "", err
			}
			if !more {
				continue
			}
			if _, err := w.Write(e.parquet.Take()); err != nil {
				return 0, "", err
			}
		}
	}
	if twin != nil {
		err = twin.Close()
	}
	return rows, digest.Sum(), err
}

// writeGroup encodes a row group's worth of b's first rows, and drops them. twin may be nil.
func (e *encoder) writeGroup(b *table.Batch, twin *codec.ArrowWriter) error {
	group := b.Slice(0, min(b.Len(), codec.GroupRows))
	defer table.Drop(b, group.Len())
	if err := e.parquet.Write(group); err != nil || twin == nil {
		return err
	}
	return twin.Write(group)
}
