package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

var errDiffers = errors.New("the rows differ")

// comparison holds a task's stored rows against fresh ones.
type comparison struct {
	*verifier
	partition string
	cursors   map[string]*cursor // by table
}

// compareRows makes a task's rows again, or those of some of its runs, and reports the first that differs.
func (v *verifier) compareRows(ctx context.Context, task int, runs []int) (err error) {
	last, partition := tables.Describe(v.experiment, task)
	c := comparison{verifier: v, partition: partition, cursors: map[string]*cursor{}}
	for _, s := range v.format.Tables {
		if s.Partition == last.Partition {
			c.cursors[s.Name] = v.cursor(s.Name, partition, task)
			defer c.cursors[s.Name].close()
		}
	}
	if runs == nil {
		err = c.wholeTask(ctx, task)
	} else {
		err = c.someRuns(ctx, task, runs)
	}
	if errors.Is(err, errDiffers) {
		return nil
	}
	return err
}

func (c comparison) wholeTask(ctx context.Context, task int) error {
	if err := tables.Produce(ctx, c.experiment, task, tables.Output{Write: c.compare}); err != nil {
		return err
	}
	return c.checkExhausted()
}

func (c comparison) checkExhausted() error {
	for _, stored := range c.cursors {
		if stored.ok() {
			return c.differs(stored.path, stored.Batch, stored.row, "it has more rows than the spec gives")
		}
	}
	return nil
}

func (c comparison) someRuns(ctx context.Context, task int, runs []int) error {
	single := *c.experiment
	for _, run := range runs {
		single.Tasks = []config.Task{{Kind: config.Simulate, Index: c.experiment.Tasks[task].Index, FirstRun: run, Runs: 1}}
		for _, stored := range c.cursors {
			stored.seekRun(run)
		}
		if err := tables.Produce(ctx, &single, 0, tables.Output{Write: c.compare}); err != nil {
			return err
		}
	}
	return nil
}

func (c comparison) compare(fresh *table.Batch) error {
	stored := c.cursors[fresh.Schema.Name]
	for row := range fresh.Len() {
		if !stored.ok() {
			return c.differs(stored.path, fresh, row, "rows that the spec gives are missing")
		}
		if column := firstDifference(stored.Batch, stored.row, fresh, row); column != "" {
			return c.differs(stored.path, fresh, row, fmt.Sprintf("%s is not what the spec gives, in row %d of its row group", column, stored.row))
		}
		stored.row++
	}
	return nil
}

// differs reports a fault in the run, if any, that a row belongs to.
func (c comparison) differs(path string, b *table.Batch, row int, how string) error {
	f := Fault{File: path, Run: -1, Problem: how}
	if runs := table.RunNumbers(b); runs != nil {
		f.Scenario = c.partition
		f.Run = int(runs[row])
	}
	c.report(f)
	return errDiffers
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
			same = sameDouble(x.F64[i], y.F64[j])
		case table.Text:
			same = x.Text[i] == y.Text[j]
		}
		if !same {
			return a.Schema.Fields[k].Name
		}
	}
	return ""
}

func sameDouble(x, y float64) bool { return x == y || (math.IsNaN(x) && math.IsNaN(y)) }

// compareDigests is compareRows for a thin archive, which has only the digests of its files' rows.
func (v *verifier) compareDigests(ctx context.Context, task int) error {
	type part struct {
		table.Fill
		table.Digest
	}
	fresh := map[*table.Schema][]*part{}
	err := tables.Produce(ctx, v.experiment, task, tables.Output{Write: func(b *table.Batch) error {
		for b.Len() > 0 {
			if parts := fresh[b.Schema]; len(parts) == 0 || parts[len(parts)-1].Full() {
				fresh[b.Schema] = append(parts, new(part))
			}
			p := fresh[b.Schema][len(fresh[b.Schema])-1]
			rows := p.Take(b)
			p.Add(b.Slice(0, rows))
			b = b.Slice(rows, b.Len())
		}
		return nil
	}})
	if err != nil {
		return err
	}
	_, name := tables.Describe(v.experiment, task)
	for _, s := range v.format.Tables {
		parts := fresh[s]
		for _, f := range v.cursor(s.Name, name, task).files {
			if f.Rows > 0 && (len(parts) == 0 || parts[0].Sum() != f.RowsDigest) {
				v.fileFault(f.File.Path, "its rows' digest is not what the spec gives")
			}
			if f.Rows > 0 && len(parts) > 0 {
				parts = parts[1:]
			}
		}
		if len(parts) > 0 {
			v.fileFault(s.Name+"/", "the manifest lacks rows that task %d of the spec gives", task)
		}
	}
	return nil
}
