package folder

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/frame"
	"github.com/zealot-sim/zealot/internal/layout"
	"github.com/zealot-sim/zealot/internal/parquetio"
	"github.com/zealot-sim/zealot/internal/spare"
	"github.com/zealot-sim/zealot/internal/table"
)

// Part is a file to write.
type Part struct {
	layout.Part
	Rows   int // how many to expect
	Arrow  bool
	Others map[string]int // for a closing part: how many other parts each table has
	// Next appends more rows to the batch, and reports false when it has no more.
	Next func(*table.Batch) (bool, error)
}

// ErrIncomplete means that a closing part lists a file that is not there.
var ErrIncomplete = errors.New("a confirmed file of the task is not in this sink's folder; all sinks must write to the same shared folder")

// encoder holds the memory for one part at a time.
type encoder struct {
	parquet parquetio.Writer
	arrow   bytes.Buffer
	events  *table.Batch // the other tables are too rare to keep memory for, and texts would keep the collector busy
}

var encoders = spare.NewList[encoder]()

// Write returns once the part is durable. Writing a part again does no harm.
func (f *Folder) Write(p Part) error {
	e := encoders.Get()
	defer encoders.Put(e)
	rows, digest, err := e.encode(p)
	if err != nil {
		return err
	}
	name, notes := p.Path(), map[string]string{layout.RowsDigestKey: digest}
	if p.Arrow {
		if err := f.store(layout.ArrowPath(name), e.arrow.Bytes()); err != nil {
			return err
		}
	}
	if p.Others != nil {
		files, err := f.describeOthers(p)
		if err != nil {
			return err
		}
		if p.Arrow {
			files = append(files, layout.File{Path: layout.ArrowPath(name), Size: int64(e.arrow.Len()), SHA256: disk.Sum(e.arrow.Bytes()), Rows: rows})
		}
		layout.AddReceipt(notes, files)
	}
	content, err := e.parquet.Finish(notes)
	if err != nil {
		return err
	}
	if p.Others != nil {
		layout.Sign(content)
	}
	return f.store(name, content)
}

// encode cuts row groups at fixed sizes, so that the files do not depend on how the frames were cut.
func (e *encoder) encode(p Part) (rows int64, sum string, err error) {
	b := table.New(p.Table)
	if p.Table == table.Events {
		b = cmp.Or(e.events, b)
		b.Drop(math.MaxInt)
		e.events = b
	}
	b.Reserve(min(p.Rows, parquetio.GroupRows*3/2))
	e.parquet.Start(p.Table)
	var arrow *frame.FileWriter
	if e.arrow.Reset(); p.Arrow {
		if arrow, err = frame.NewFileWriter(&e.arrow, p.Table); err != nil {
			return 0, "", err
		}
	}
	var digest table.Digest
	for more := true; more; {
		if more, err = p.Next(b); err != nil {
			return 0, "", err
		}
		for b.Len() >= parquetio.GroupRows || (!more && b.Len() > 0) {
			group := b.Slice(0, min(b.Len(), parquetio.GroupRows))
			digest.Add(group)
			if err = e.parquet.Write(group); err == nil && p.Arrow {
				err = arrow.Write(group)
			}
			if err != nil {
				return 0, "", err
			}
			rows += int64(group.Len())
			b.Drop(group.Len())
		}
	}
	if p.Arrow {
		err = arrow.Close()
	}
	return rows, digest.Sum(), err
}

// describeOthers reads the task's other files back, which also shows that this sink sees what the others wrote.
func (f *Folder) describeOthers(closing Part) (files []layout.File, err error) {
	for _, s := range table.All {
		for number := range closing.Others[s.Name] {
			file, err := f.describe(layout.Part{Table: s, Partition: closing.Partition, Task: closing.Task, Number: number}, closing.Arrow)
			if errors.Is(err, fs.ErrNotExist) {
				return nil, ErrIncomplete
			} else if err != nil {
				return nil, err
			}
			files = append(files, file...)
		}
	}
	return files, nil
}

func (f *Folder) describe(p layout.Part, arrow bool) ([]layout.File, error) {
	r, err := parquetio.Open(f.fsys, p.Path())
	if err != nil {
		return nil, err
	}
	defer r.Close()
	files := []layout.File{{Path: p.Path(), Rows: r.Rows(), RowsDigest: r.Note(layout.RowsDigestKey)}}
	if arrow {
		files = append(files, layout.File{Path: layout.ArrowPath(p.Path()), Rows: r.Rows()})
	}
	for i := 0; i < len(files) && err == nil; i++ {
		files[i].Size, files[i].SHA256, err = disk.Digest(f.fsys, files[i].Path)
	}
	return files, err
}

// Whole reports whether all the files of the task with this closing part are there, intact and durable.
func (f *Folder) Whole(closing layout.Part) bool {
	files, err := layout.ReadReceipt(f.fsys, closing.Path())
	return err == nil && !slices.ContainsFunc(files, func(file layout.File) bool { return file.Intact(f.fsys) != nil }) && f.sync(closing.Path()) == nil
}
