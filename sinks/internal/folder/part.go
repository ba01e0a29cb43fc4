package folder

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"io/fs"

	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
)

// Part is a file to write.
type Part struct {
	format.Part
	Rows   int // how many to expect
	Arrow  bool
	Others map[string]int // for a closing part: how many other parts each table has
	// Next appends more rows to the batch, and reports false when it has no more.
	Next func(*table.Batch) (bool, error)
}

// encoder holds the memory for one part at a time.
type encoder struct {
	parquet codec.ParquetWriter
	arrow   bytes.Buffer
	events  *table.Batch // the other tables are too rare to keep memory for, and texts would keep the collector busy
}

var encoders = table.NewSpares[encoder]()

// Write returns once the part is durable. Writing a part again does no harm.
func (f *Folder) Write(p Part) (err error) {
	var own []format.File
	write := func(w io.Writer) (err error) {
		own, err = f.encode(p, w)
		return err
	}
	if _, absent := fs.Stat(f.fsys, p.Path()); absent != nil && p.Others == nil {
		err = f.commit(p.Path(), write)
	} else { // a file is compared or signed as a whole
		var content bytes.Buffer
		if err := write(&content); err != nil {
			return err
		} else if p.Others != nil {
			format.Sign(content.Bytes())
		}
		err = f.store(p.Path(), content.Bytes())
	}
	if err == nil && p.Others == nil {
		f.written.put(own)
	}
	return err
}

// encode writes the Parquet file to w and stores its Arrow twin, and describes them.
func (f *Folder) encode(p Part, w io.Writer) ([]format.File, error) {
	e, hash := encoders.Get(), sha256.New()
	defer encoders.Put(e)
	w = io.MultiWriter(hash, w)
	rows, digest, err := e.writeRows(p, w)
	if err != nil {
		return nil, err
	}
	own, notes := []format.File{{Path: p.Path(), Rows: rows, RowsDigest: digest}}, map[string]string{format.RowsDigestKey: digest}
	if p.Arrow {
		twin := format.File{Path: format.ArrowPath(p.Path()), Size: int64(e.arrow.Len()), SHA256: disk.Sum(e.arrow.Bytes()), Rows: rows}
		if err := f.store(twin.Path, e.arrow.Bytes()); err != nil {
			return nil, err
		}
		own = append(own, twin)
	}
	if p.Others != nil {
		others, err := f.describeOthers(p)
		if err != nil {
			return nil, err
		}
		format.AddReceipt(notes, append(others, own[1:]...))
	}
	rest, err := e.parquet.Finish(notes)
	if err == nil {
		_, err = w.Write(rest)
	}
	own[0].Size, own[0].SHA256 = int64(e.parquet.Len()), hex.EncodeToString(hash.Sum(nil))
	return own, err
}

// writeRows cuts row groups at fixed sizes, so that the files do not depend on how the frames were cut. Each frame is
// hashed, and each group but the last written, while it is still in the processor's cache.
func (e *encoder) writeRows(p Part, w io.Writer) (rows int64, sum string, err error) {
	b := table.New(p.Table)
	if p.Table == table.Events {
		b = cmp.Or(e.events, b)
		table.Clear(b)
		e.events = b
	}
	table.Reserve(b, min(p.Rows, codec.GroupRows*7/4)) // a group and a frame
	e.parquet.Start(p.Table)
	var arrow *codec.ArrowWriter
	if e.arrow.Reset(); p.Arrow {
		if arrow, err = codec.NewArrowWriter(&e.arrow, p.Table); err != nil {
			return 0, "", err
		}
	}
	var digest table.Digest
	for more := true; more; {
		before := b.Len()
		if more, err = p.Next(b); err != nil {
			return 0, "", err
		}
		digest.Add(b.Slice(before, b.Len()))
		for b.Len() >= codec.GroupRows || (!more && b.Len() > 0) {
			group := b.Slice(0, min(b.Len(), codec.GroupRows))
			if err = e.parquet.Write(group); err == nil && p.Arrow {
				err = arrow.Write(group)
			}
			if err == nil && more {
				_, err = w.Write(e.parquet.Take())
			}
			if err != nil {
				return 0, "", err
			}
			rows += int64(group.Len())
			table.Drop(b, group.Len())
		}
	}
	if p.Arrow {
		err = arrow.Close()
	}
	return rows, digest.Sum(), err
}
