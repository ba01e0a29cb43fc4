package dataset

import (
	"cmp"
	"fmt"
	"sort"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// cursor reads a table's files in order, a row group at a time. While ok() holds, row is a row of the batch.
type cursor struct {
	*table.Batch
	row    int
	err    error
	runs   []int32 // the batch's column run, if it has one
	onLoad func()
	refill func(*table.Batch) error // if set, it stands in for the files

	dataset *Dataset
	files   []file
	path    string // of the open file, or the last
	reader  *codec.ParquetReader
	group   int
}

const anyTask = -1

func (d *Dataset) cursor(tableName, name string, task int) *cursor {
	files := d.parts[partition{tableName, name}]
	if task != anyTask {
		files = files[sort.Search(len(files), func(i int) bool { return files[i].Task >= task }):]
		files = files[:sort.Search(len(files), func(i int) bool { return files[i].Task > task })]
	}
	schema := cmp.Or(d.format.Table(tableName), format.Newest().Table(tableName)) // a table that the format lacks has no rows
	return &cursor{Batch: table.New(schema), dataset: d, files: files, path: tableName + "/"}
}

// typedCursor is a cursor with a typed view of its batch.
type typedCursor[View any] struct {
	*cursor
	rows View
}

func withView[View any](c *cursor, view func(*table.Batch) View) *typedCursor[View] {
	typed := &typedCursor[View]{cursor: c}
	c.onLoad = func() { typed.rows = view(c.Batch) }
	return typed
}

func (c *cursor) ok() bool { return c.err == nil && (c.row < c.Len() || c.load()) }

// load moves on to the group that holds row, which may lie far past this one, without reading what is between.
func (c *cursor) load() bool {
	c.row -= c.Len()
	table.Clear(c.Batch)
	if c.refill != nil {
		c.err = c.refill(c.Batch)
		return c.err == nil && c.Len() > 0
	}
	for {
		var err error
		switch {
		case c.reader != nil && c.group == c.reader.Groups():
			c.close()
		case c.reader != nil && int64(c.row) >= c.reader.GroupRows(c.group):
			c.row -= int(max(c.reader.GroupRows(c.group), 0))
			c.group++
		case c.reader != nil:
			err = c.readGroup()
			if err == nil {
				return true
			}
		case len(c.files) == 0:
			return false
		case int64(c.row) >= c.files[0].Rows:
			c.row -= int(max(c.files[0].Rows, 0))
			c.files = c.files[1:]
		default:
			next := c.files[0]
			c.path, c.files = next.File.Path, c.files[1:]
			c.err = c.dataset.checkIntact(next)
			if c.err != nil {
				return false
			}
			c.group = 0
			c.reader, err = codec.OpenParquet(c.dataset.fsys(), c.path)
		}
		if err != nil {
			c.close()
			c.err = fmt.Errorf("%s: cannot read %s: %w; %s", c.dataset.source, c.path, err, c.dataset.Remedy())
			return false
		}
	}
}

func (c *cursor) readGroup() error {
	if err := c.reader.Read(c.group, c.Batch); err != nil {
		return err
	}
	c.group++
	c.runs = table.RunNumbers(c.Batch)
	if c.onLoad != nil {
		c.onLoad()
	}
	return nil
}

// inRun reports whether the next row belongs to the run.
func (c *cursor) inRun(run int) bool { return c.ok() && int(c.runs[c.row]) == run }

// seekRun passes over the rows of earlier runs.
func (c *cursor) seekRun(run int) {
	for c.ok() && int(c.runs[c.row]) < run {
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
type taskRows struct {
	events        *typedCursor[table.EventRows]
	initial       *typedCursor[table.InitialRows]
	runs          *typedCursor[table.RunRows]
	interventions *typedCursor[table.InterventionRows]
	rewirings     *typedCursor[table.RewiringRows]
}

func (d *Dataset) taskRows(scenario string, task int) taskRows {
	return taskRows{
		events:        withView(d.cursor(table.Events, scenario, task), table.EventsOf),
		initial:       withView(d.cursor(table.Initial, scenario, task), table.InitialOf),
		runs:          withView(d.cursor(table.Runs, scenario, task), table.RunsOf),
		interventions: withView(d.cursor(table.Interventions, scenario, task), table.InterventionsOf),
		rewirings:     withView(d.cursor(table.Rewirings, scenario, task), table.RewiringsOf),
	}
}

func (t taskRows) all() []*cursor {
	return []*cursor{t.events.cursor, t.initial.cursor, t.runs.cursor, t.interventions.cursor, t.rewirings.cursor}
}

func (t taskRows) close() (err error) {
	for _, c := range t.all() {
		c.close()
		err = cmp.Or(err, c.err)
	}
	return err
}
