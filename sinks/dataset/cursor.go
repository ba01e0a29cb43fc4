package dataset

import (
	"fmt"
	"sort"

	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/table"
)

// cursor reads a table's files in order, a row group at a time. While ok() holds, row is a row of the batch.
type cursor struct {
	*table.Batch
	row int
	err error

	dataset *Dataset
	files   []file
	path    string // of the open file, or the last
	reader  *codec.ParquetReader
	group   int
}

const anyTask = -1

func (d *Dataset) cursor(s *table.Schema, name string, task int) *cursor {
	files := d.parts[partition{s, name}]
	if task != anyTask {
		files = files[sort.Search(len(files), func(i int) bool { return files[i].Task >= task }):]
		files = files[:sort.Search(len(files), func(i int) bool { return files[i].Task > task })]
	}
	return &cursor{Batch: table.New(s), dataset: d, files: files, path: s.Name + "/"}
}

func (c *cursor) ok() bool { return c.err == nil && (c.row < c.Len() || c.load()) }

// load moves on to the group that holds row, which may lie far past this one, without reading what is between.
func (c *cursor) load() bool {
	c.row -= c.Len()
	table.Clear(c.Batch)
	for {
		var err error
		switch {
		case c.reader != nil && c.group == c.reader.Groups():
			c.close()
		case c.reader != nil && int64(c.row) >= c.reader.GroupRows(c.group):
			c.row, c.group = c.row-int(max(c.reader.GroupRows(c.group), 0)), c.group+1
		case c.reader != nil:
			if err = c.reader.Read(c.group, c.Batch); err == nil {
				c.group++
				return true
			}
		case len(c.files) == 0:
			return false
		case int64(c.row) >= c.files[0].Rows:
			c.row, c.files = c.row-int(max(c.files[0].Rows, 0)), c.files[1:]
		default:
			c.path, c.files, c.group = c.files[0].File.Path, c.files[1:], 0
			c.reader, err = codec.OpenParquet(c.dataset.fsys(), c.path)
		}
		if err != nil {
			c.reader, c.err = nil, fmt.Errorf("%s: cannot read %s: %w; %s", c.dataset.source, c.path, err, c.dataset.Remedy())
			return false
		}
	}
}

// inRun reports whether the next row belongs to the run. The first column of a simulation's tables is the run.
func (c *cursor) inRun(run int) bool { return c.ok() && int(c.Columns[0].I32[c.row]) == run }

// seekRun passes over the rows of earlier runs.
func (c *cursor) seekRun(run int) {
	for c.ok() && int(c.Columns[0].I32[c.row]) < run {
		c.row++
	}
}

func (c *cursor) close() {
	if c.reader != nil {
		_ = c.reader.Close()
		c.reader = nil
	}
}

// taskRows holds a cursor for each table of a simulation task.
type taskRows struct{ events, initial, runs, interventions *cursor }

func (d *Dataset) taskRows(scenario string, task int) taskRows {
	return taskRows{
		d.cursor(table.Events, scenario, task), d.cursor(table.Initial, scenario, task),
		d.cursor(table.Runs, scenario, task), d.cursor(table.Interventions, scenario, task),
	}
}

func (t taskRows) all() []*cursor { return []*cursor{t.events, t.initial, t.runs, t.interventions} }

func (t taskRows) close() (err error) {
	for _, c := range t.all() {
		if c.close(); err == nil {
			err = c.err
		}
	}
	return err
}
