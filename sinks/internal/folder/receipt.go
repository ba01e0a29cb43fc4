package folder

import (
	"errors"
	"io/fs"
	"sync"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// ErrIncomplete means that a last part lists a file that is not there.
var ErrIncomplete = errors.New("a confirmed file of the task is not in this sink's folder; all sinks must write to the same shared folder")

// written remembers the parts that this sink has stored, so that it need not read them back to close their task.
type written struct {
	mutex sync.Mutex
	parts map[string][]format.File // by the first one's path
}

func (w *written) put(files []format.File) {
	const most = 4096 // the parts of tasks that other sinks close are never taken
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.parts == nil || len(w.parts) == most {
		w.parts = map[string][]format.File{}
	}
	w.parts[files[0].Path] = files
}

func (w *written) take(path string) []format.File {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	defer delete(w.parts, path)
	return w.parts[path]
}

// describeOthers lists the task's other files, which also shows that this sink sees what the others wrote.
func (f *Folder) describeOthers(last Part) (files []format.File, err error) {
	for _, s := range f.format.Tables {
		for number := range last.Others[s.Name] {
			file, err := f.describe(format.Part{Table: s, Partition: last.Partition, Task: last.Task, Number: number})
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

// describe returns a part's Parquet file, and then its Arrow twin if it has one.
func (f *Folder) describe(p format.Part) ([]format.File, error) {
	if files := f.written.take(p.Path()); files != nil {
		if present, err := format.All(format.Present, f.files, files...); err != nil || present {
			return files, err
		}
	}

	r, err := codec.OpenParquet(f.files, p.Path())
	if err != nil {
		return nil, err
	}
	defer r.Close()
	files := []format.File{{Path: p.Path(), Rows: r.Rows(), RowsDigest: r.Metadata(format.RowsDigestKey)}}
	if f.outline.Arrow {
		files = append(files, format.File{Path: format.ArrowPath(p.Path()), Rows: r.Rows()})
	}
	for i := 0; i < len(files) && err == nil; i++ {
		files[i].Size, files[i].SHA256, err = disk.Digest(f.files, files[i].Path)
	}
	return files, err
}

// Whole reports whether all the files of the task with this last part are there, intact and durable.
func (f *Folder) Whole(last format.Part) (bool, error) {
	if finished, err := f.Finished(); err != nil || finished {
		return finished, err
	}
	if _, whole, err := f.filesOf(last, format.Intact); err != nil || !whole {
		return false, err
	}
	return true, f.files.Keep(last.Path())
}

// filesOf returns the files that a task's receipt lists, and whether it has one whose files all pass a check.
func (f *Folder) filesOf(last format.Part, check func(fs.FS, format.File) error) (files []format.File, whole bool, err error) {
	files, err = f.format.ReadReceipt(f.files, f.outline.IdentityOf(last.Task), last.Path())
	if format.IsDamage(err) {
		return nil, false, nil
	}
	if err != nil {
		return nil, false, err
	}
	whole, err = format.All(check, f.files, files...)
	return files, whole, err
}
