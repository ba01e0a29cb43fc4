package table

import (
	"math"
	"slices"
)

// Column holds values in the one slice that suits its field's kind.
type Column struct {
	I32  []int32
	I64  []int64
	F64  []float64
	Text []string
}

// Batch holds rows of a table. Users see it as tables.Batch, so what changes one is a function and not a method.
type Batch struct {
	Schema  *Schema
	Columns []Column
}

// New returns an empty batch.
func New(s *Schema) *Batch { return &Batch{s, make([]Column, len(s.Fields))} }

// Len returns the number of rows.
func (b *Batch) Len() int {
	c := b.Columns[0]
	return len(c.I32) + len(c.I64) + len(c.F64) + len(c.Text)
}

// Column returns the column of that name, or nil if the table has none.
func (b *Batch) Column(name string) *Column {
	for i := range b.Schema.Fields {
		if b.Schema.Fields[i].Name == name {
			return &b.Columns[i]
		}
	}
	return nil
}

func cut[T any](s []T, from, to int) []T {
	if len(s) == 0 {
		return s
	}
	return s[from:to]
}

// Slice returns the rows in [from, to) without copying them.
func (b *Batch) Slice(from, to int) *Batch {
	out := New(b.Schema)
	for i, c := range b.Columns {
		out.Columns[i] = Column{cut(c.I32, from, to), cut(c.I64, from, to), cut(c.F64, from, to), cut(c.Text, from, to)}
	}
	return out
}

// Clear removes all rows, and keeps the memory.
func Clear(b *Batch) { Drop(b, math.MaxInt) }

// Drop removes the first rows, and keeps the memory.
func Drop(b *Batch, rows int) {
	for i, c := range b.Columns {
		b.Columns[i] = Column{drop(c.I32, rows), drop(c.I64, rows), drop(c.F64, rows), drop(c.Text, rows)}
	}
}

func drop[T any](s []T, rows int) []T { return s[:copy(s, s[min(rows, len(s)):])] }

// Reserve makes room for so many rows in all.
func Reserve(b *Batch, rows int) {
	more := max(rows-b.Len(), 0)
	for i, f := range b.Schema.Fields {
		switch c := &b.Columns[i]; f.Kind {
		case Int32:
			c.I32 = slices.Grow(c.I32, more)
		case Int64:
			c.I64 = slices.Grow(c.I64, more)
		case Double:
			c.F64 = slices.Grow(c.F64, more)
		case Text:
			c.Text = slices.Grow(c.Text, more)
		}
	}
}

// Extend lengthens a slice by n values, which it returns too, without clearing them.
func Extend[T any](s *[]T, n int) []T {
	*s = slices.Grow(*s, n)[:len(*s)+n]
	return (*s)[len(*s)-n:]
}

// Repeat appends a value so many times.
func Repeat[T any](column *[]T, n int, value T) {
	added := Extend(column, n)
	if n > 0 {
		added[0] = value
	}
	for done := 1; done < n; done *= 2 {
		copy(added[done:], added[:done])
	}
}
