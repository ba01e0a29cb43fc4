// Package cursor reads the stored rows of a table in their order, with one row group in memory.
package cursor

import (
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// File is a stored file of a table.
type File struct {
	format.Part
	format.File
}

// Folder gives a cursor its files.
type Folder interface {
	// Open returns a file that is ready to be read, or an error for the user.
	Open(f File) (*codec.ParquetReader, error)
	// Unreadable returns the error for a file whose content cannot be decoded.
	Unreadable(path string, cause error) error
}

// Tables opens a cursor on the rows that one task has written to a table. A table that the dataset lacks has no rows.
type Tables func(tableName string) *Cursor

// Cursor stands at one row of a table. While OK holds, that is the row Row of the Batch.
type Cursor struct {
	*table.Batch
	Row  int    // add to it to move on, as far as you like
	Path string // of the open file, or of the last one

	folder Folder
	files  []File // that are still to be opened
	reader *codec.ParquetReader
	group  int     // the reader's next
	runs   []int32 // the batch's column run, if it has one
	onLoad func()
	err    error
}

// New returns a cursor before the first row of some files. Close it after use.
func New(folder Folder, schema *table.Schema, files []File) *Cursor {
	return &Cursor{Batch: table.New(schema), Path: schema.Name + "/", folder: folder, files: files}
}

// Typed is a cursor with a typed view of its batch.
type Typed[View any] struct {
	*Cursor
	Rows View
}

// WithView keeps a view, such as table.EventsOf, on the cursor's batch.
func WithView[View any](c *Cursor, view func(*table.Batch) View) *Typed[View] {
	typed := &Typed[View]{Cursor: c}
	c.onLoad = func() { typed.Rows = view(c.Batch) }
	return typed
}

// OK reports whether the cursor stands at a row. If not, the rows have ended, or Err says what went wrong.
func (c *Cursor) OK() bool { return c.err == nil && (c.Row < c.Len() || c.load()) }

// Err returns why the cursor has stopped early.
func (c *Cursor) Err() error { return c.err }

// load moves on to the group that holds Row, without reading the groups and files between.
func (c *Cursor) load() bool {
	c.Row -= c.Len()
	table.Clear(c.Batch)

	for c.err == nil {
		switch {
		case c.reader != nil && c.group == c.reader.Groups():
			c.closeFile()
		case c.reader != nil && int64(c.Row) >= c.reader.GroupRows(c.group):
			c.Row -= int(max(c.reader.GroupRows(c.group), 0))
			c.group++
		case c.reader != nil:
			c.err = c.readGroup()
			return c.err == nil
		case len(c.files) == 0:
			return false
		case int64(c.Row) >= c.files[0].Rows:
			c.Row -= int(max(c.files[0].Rows, 0))
			c.files = c.files[1:]
		default:
			c.err = c.openNextFile()
		}
	}
	return false
}

func (c *Cursor) openNextFile() error {
	next := c.files[0]
	c.files = c.files[1:]
	c.Path = next.File.Path
	c.group = 0

	var err error
	c.reader, err = c.folder.Open(next)
	return err
}

func (c *Cursor) readGroup() error {
	if err := c.reader.Read(c.group, c.Batch); err != nil {
		return c.folder.Unreadable(c.Path, err)
	}
	c.group++
	c.runs = table.RunNumbers(c.Batch)
	if c.onLoad != nil {
		c.onLoad()
	}
	return nil
}

// Run returns the run of the row at which the cursor stands.
func (c *Cursor) Run() int { return int(c.runs[c.Row]) }

// InRun reports whether the cursor stands at a row of the run.
func (c *Cursor) InRun(run int) bool { return c.OK() && c.Run() == run }

// RestOfRun returns how many rows of the batch, from the cursor's on, belong to the run.
func (c *Cursor) RestOfRun(run int) int {
	if !c.InRun(run) {
		return 0
	}
	for i, other := range c.runs[c.Row:] {
		if int(other) != run {
			return i
		}
	}
	return c.Len() - c.Row
}

// SeekRun passes over the rows of earlier runs.
func (c *Cursor) SeekRun(run int) {
	for c.OK() && c.Run() < run {
		c.Row++
	}
}

func (c *Cursor) closeFile() {
	if c.reader != nil {
		_ = c.reader.Close() // it was only read
		c.reader = nil
	}
}

// Close closes some cursors, and returns the first error that any of them has met.
func Close(cursors ...*Cursor) error {
	var first error
	for _, c := range cursors {
		c.closeFile()
		if first == nil {
			first = c.err
		}
	}
	return first
}
