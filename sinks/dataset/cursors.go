package dataset

import (
	"fmt"
	"sort"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// anyTask asks for the files of all tasks.
const anyTask = -1

// filesOf returns a table's files for a scenario or a graph, in the order of their rows.
func (d *Dataset) filesOf(tableName, name string, task int) []cursor.File {
	files := d.parts[partition{tableName, name}]
	if task == anyTask {
		return files
	}
	first := sort.Search(len(files), func(i int) bool { return files[i].Task >= task })
	end := sort.Search(len(files), func(i int) bool { return files[i].Task > task })
	return files[first:end]
}

func (d *Dataset) cursor(tableName, name string, task int) *cursor.Cursor {
	schema := d.format.Table(tableName)
	if schema == nil { // a table that the format lacks has no rows
		schema = format.Newest().Table(tableName)
	}
	return cursor.New(checkedFolder{d}, schema, d.filesOf(tableName, name, task))
}

func (d *Dataset) tablesOf(scenario string, task int) cursor.Tables {
	return func(tableName string) *cursor.Cursor { return d.cursor(tableName, scenario, task) }
}

// checkedFolder gives a cursor only files that agree with the manifest.
type checkedFolder struct{ dataset *Dataset }

func (c checkedFolder) Open(f cursor.File) (*codec.ParquetReader, error) {
	if err := c.dataset.checkIntact(f); err != nil {
		return nil, err
	}
	reader, err := codec.OpenParquet(c.dataset.fsys(), f.File.Path)
	if err != nil {
		return nil, c.Unreadable(f.File.Path, err)
	}
	return reader, nil
}

func (c checkedFolder) Unreadable(path string, cause error) error {
	return fmt.Errorf("%s: cannot read %s: %w; %s", c.dataset.source, path, cause, c.dataset.Remedy())
}
