package folder

import (
	"errors"
	"io/fs"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/layout"
	"github.com/zealot-sim/zealot/internal/parquetio"
	"github.com/zealot-sim/zealot/internal/table"
)

// ErrIncomplete means that a closing part lists a file that is not there.
var ErrIncomplete = errors.New("a confirmed file of the task is not in this sink's folder; all sinks must write to the same shared folder")

// written remembers the parts that this sink has stored, so that it need not read them back to close their task.
type written struct {
	mutex sync.Mutex
	parts map[string][]layout.File // by the first one's path
}

func (w *written) put(files []layout.File) {
	const most = 4096 // the parts of tasks that other sinks close are never taken
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.parts == nil || len(w.parts) == most {
		w.parts = map[string][]layout.File{}
	}
	w.parts[files[0].Path] = files
}

func (w *written) take(path string) []layout.File {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	defer delete(w.parts, path)
	return w.parts[path]
}

// describeOthers lists the task's other files, which also shows that this sink sees what the others wrote.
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

// describe returns a part's Parquet file, and then its Arrow twin if it has one.
func (f *Folder) describe(p layout.Part, arrow bool) ([]layout.File, error) {
	if files := f.written.take(p.Path()); files != nil && !slices.ContainsFunc(files, f.absent) {
		return files, nil
	}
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
	return err == nil && !slices.ContainsFunc(files, func(file layout.File) bool { return layout.Intact(f.fsys, file) != nil }) && f.sync(closing.Path()) == nil
}
