package collect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// ErrTooManyContacts refuses a list past contact.MaxContacts.
var ErrTooManyContacts = fmt.Errorf("the list has more rows than the limit of %d contacts; take a part of its time or of its nodes",
	contact.MaxContacts)

// Contacts collects the times of a Builder's edges.
type Contacts struct {
	record.Timing
	ticks ticks
	dates lexical.Dates
	kind  timeKind // of the first time
	first string
}

// timeKind is how a time is written. All of a list must be of one kind, or their order is in doubt.
type timeKind string

const (
	number    timeKind = "a number"
	localDate timeKind = "a date without a time zone"
	zonedDate timeKind = "a date with a time zone"
)

// HasDates reports whether the times so far are dates.
func (c *Contacts) HasDates() bool { return c.kind == localDate || c.kind == zonedDate }

// ExpectContacts makes room for so many, so that a long list is not copied as it grows.
func (b *Builder) ExpectContacts(count int) {
	b.Edges.From, b.Edges.To = make([]int32, 0, count), make([]int32, 0, count)
	b.Ways = make([]record.Way, 0, count)
	b.Contacts.ticks.starts = make([]int64, 0, count)
}

// AddContact is AddEdge for a row of a table that has times.
func (b *Builder) AddContact(t *files.Table, row [][]byte, from, to []byte, w record.Way) error {
	start, err := b.timeIn(t, row, t.Time)
	if err != nil {
		return err
	}
	end, ticks := start, &b.Contacts.ticks
	if t.End > 0 {
		end, err = b.timeIn(t, row, t.End)
		if err != nil {
			return err
		}
	}
	if ticks.of(end) < ticks.of(start) {
		return fmt.Errorf("the contact ends at %s, before its start at %s; correct it. If that column has lengths, add the start to them",
			lexical.Cell(row, t.End), lexical.Cell(row, t.Time))
	}
	if len(ticks.starts) == contact.MaxContacts {
		return ErrTooManyContacts
	}

	if err := b.AddEdge(from, to, nil, w); err != nil || len(b.Edges.To) == len(ticks.starts) { // as for a loop
		return err
	}
	ticks.starts = append(ticks.starts, ticks.of(start))
	if t.End > 0 {
		ticks.ends = append(slices.Grow(ticks.ends, cap(ticks.starts)-len(ticks.ends)), ticks.of(end))
	}
	return nil
}

// roundedBySpreadsheet matches what Excel saves of a number that has twelve digits or more.
var roundedBySpreadsheet = regexp.MustCompile(`^\d([.,]\d{1,5})?E\+1[1-9]$`)

// timeIn reads a cell, and admits its time to the ticks.
func (b *Builder) timeIn(t *files.Table, row [][]byte, column int) (time lexical.Exact, err error) {
	c, field := b.Contacts, lexical.Cell(row, column)
	kind := number
	var ok bool
	switch {
	case len(field) == 0:
		return time, fmt.Errorf("the contact has no time in %s; fill it in, or remove the row", t.DescribeColumn(column))
	case bytes.IndexByte(field, 'E') > 0 && t.Place == "" && roundedBySpreadsheet.Match(field):
		return time, fmt.Errorf("a spreadsheet has rounded the time %s; save the column again as whole numbers", field)
	case lexical.LooksLikeDate(field):
		var hasZone bool
		time, hasZone, ok = c.dates.Parse(field)
		kind = localDate
		if hasZone {
			kind = zonedDate
		}
	default:
		time, ok = b.numberIn(t, field)
	}

	if c.kind == "" {
		c.kind, c.first = kind, string(field)
	}
	switch {
	case !ok:
		return time, fmt.Errorf("%q in %s is no time; write a number such as 12.5, or a date such as 2024-07-04 13:30:00",
			problem.Clip(string(field)), t.DescribeColumn(column))
	case kind != c.kind:
		return time, fmt.Errorf("the time %s is %s, and the first, %s, is %s; write all times in one way", field, kind, c.first, c.kind)
	case !c.ticks.admit(time):
		return time, fmt.Errorf("the time %s is too large; count time in longer steps", problem.Clip(string(field)))
	}
	return time, nil
}

func (b *Builder) numberIn(t *files.Table, field []byte) (_ lexical.Exact, ok bool) {
	if whole, isPlain := lexical.ShortDigits(field); isPlain {
		b.marks.whole = true
		return lexical.Exact{Whole: whole}, true
	}
	field, err := b.WeightIn(t, slices.Clone(field))
	if err != nil {
		return lexical.Exact{}, false
	}
	return lexical.ParseExact(field)
}

// BuildContacts is Build for a contact list.
func (b *Builder) BuildContacts() (*contact.List, error) {
	c := b.Contacts
	if c.InWords && c.kind == number {
		return nil, fmt.Errorf("its times are numbers, such as %s, so a word cannot say how long a unit or a duration is; "+
			"give so much of the file's time, as 86400 for a day of seconds", c.first)
	}
	if err := c.addDuration(); err != nil {
		return nil, err
	}
	if b.mixesDirections() {
		return nil, errors.New("some contacts are directed and others are not; set `direction` to undirected, or list both directions of those")
	}

	names, attributes := b.numberNodes()
	b.orient()
	directed := b.Summary.Direction != record.Undirected
	if b.Options.Direction == "" && b.DefaultWay == record.Undeclared && !directed && runsBothWays(b.Edges) {
		b.warnOfDirection(graph.New(len(names), b.Edges, false))
	}

	rows := contact.Rows{Start: c.ticks.starts, End: c.ticks.ends, Source: b.Edges.From, Target: b.Edges.To}
	list, err := contact.New(len(names), rows, directed, c.ticks.perUnit(cmp.Or(c.Unit, 1)))
	if err != nil {
		return nil, err
	}
	b.Summary.Duplicates = len(rows.Start) - list.Len()
	b.Summary.TotalWeight = 0
	return list.WithLabels(names, attributes), nil
}

func (c *Contacts) addDuration() error {
	if c.Duration == 0 {
		return nil
	}
	duration, ok := lexical.ParseExact(strconv.AppendFloat(nil, c.Duration, 'f', -1, 64))
	if !ok || !c.ticks.admit(duration) {
		return fmt.Errorf("the duration %g is too long for its times; shorten it", c.Duration)
	}

	length := c.ticks.of(duration)
	c.ticks.ends = make([]int64, len(c.ticks.starts))
	for i, start := range c.ticks.starts {
		c.ticks.ends[i] = start + length
	}
	return nil
}

func (b *Builder) mixesDirections() bool {
	goes := func(way record.Way) bool {
		return slices.ContainsFunc(b.Ways, func(w record.Way) bool { return cmp.Or(w, b.DefaultWay) == way })
	}
	return b.Options.Direction != record.Undirected && goes(record.OneWay) && goes(record.BothWays)
}

// runsBothWays reports whether some edges go to a higher node, and some to a lower.
func runsBothWays(edges graph.Edges) bool {
	for i, from := range edges.From {
		if (from < edges.To[i]) != (edges.From[0] < edges.To[0]) {
			return true
		}
	}
	return false
}
