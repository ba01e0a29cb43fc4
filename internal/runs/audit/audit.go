// Package audit holds what the checks of a task's stored rows share, whatever their family.
package audit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// NoRun is the run of a fault that concerns no single one.
const NoRun = -1

// Reporter takes a fault: the file, the run and what is wrong.
type Reporter func(path string, run int, problem string)

// Task is the stored rows of some runs of a scenario.
type Task struct {
	Format   *format.Format
	Scenario *config.Scenario
	FirstRun int
	Runs     int
	Tables   cursor.Tables
	Report   Reporter
}

// ErrReported ends a check that has reported a fault, and cannot go on.
var ErrReported = errors.New("the rows have a fault")

// Comparison holds stored rows against fresh ones.
type Comparison struct {
	Stored map[string]*cursor.Cursor // by table
	Report Reporter
}

// Compare passes as many stored rows as it is given. It reports the first that differs, and then returns ErrReported.
func (c Comparison) Compare(fresh *table.Batch) error {
	stored := c.Stored[fresh.Schema.Name]
	for row := range fresh.Len() {
		if !stored.OK() {
			return c.differs(stored.Path, fresh, row, "rows that the spec gives are missing")
		}
		if column := firstDifference(stored.Batch, stored.Row, fresh, row); column != "" {
			return c.differs(stored.Path, fresh, row, fmt.Sprintf("%s is not what the spec gives, in row %d of its row group", column, stored.Row))
		}
		stored.Row++
	}
	return nil
}

// CheckExhausted reports stored rows that have not been compared, and then returns ErrReported.
func (c Comparison) CheckExhausted() error {
	for _, stored := range c.Stored {
		if stored.OK() {
			return c.differs(stored.Path, stored.Batch, stored.Row, "it has more rows than the spec gives")
		}
	}
	return nil
}

func (c Comparison) differs(path string, b *table.Batch, row int, how string) error {
	run := NoRun
	if runs := table.RunNumbers(b); runs != nil {
		run = int(runs[row])
	}
	c.Report(path, run, how)
	return ErrReported
}

// Close closes the cursors. It takes the error with which the comparison has ended, and returns nil if that is reported already.
func (c Comparison) Close(err error) error {
	if errors.Is(err, ErrReported) {
		err = nil
	}
	return errors.Join(err, cursor.Close(slices.Collect(maps.Values(c.Stored))...))
}

func firstDifference(a *table.Batch, i int, b *table.Batch, j int) (column string) {
	for k := range a.Columns {
		x, y, same := &a.Columns[k], &b.Columns[k], false
		switch a.Schema.Fields[k].Kind {
		case table.Int32:
			same = x.I32[i] == y.I32[j]
		case table.Int64:
			same = x.I64[i] == y.I64[j]
		case table.Double:
			same = SameDouble(x.F64[i], y.F64[j])
		case table.Text:
			same = x.Text[i] == y.Text[j]
		}
		if !same {
			return a.Schema.Fields[k].Name
		}
	}
	return ""
}

// SameDouble reports whether two stored doubles are equal, or both null.
func SameDouble(x, y float64) bool { return x == y || (math.IsNaN(x) && math.IsNaN(y)) }
