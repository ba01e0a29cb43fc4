package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

var errDiffers = errors.New("the rows differ")

// compareRows makes a task's rows again, or those of some of its runs, and reports the first that differs.
func (v *verifier) compareRows(ctx context.Context, task int, runs []int) (err error) {
	closing, name := tables.Describe(v.experiment, task)
	cursors := map[*table.Schema]*cursor{}
	for _, s := range table.All {
		if s.Partition == closing.Partition {
			cursors[s] = v.cursor(s, name, task)
			defer cursors[s].close()
		}
	}
	differs := func(c *cursor, b *table.Batch, row int, problem string) error {
		f := Fault{File: c.path, Run: -1, Problem: problem}
		if closing == table.Runs {
			f.Scenario, f.Run = name, int(b.Columns[0].I32[row])
		}
		v.report(f)
		return errDiffers
	}
	out := tables.Output{Write: func(fresh *table.Batch) error {
		c := cursors[fresh.Schema]
		for row := 0; row < fresh.Len(); row, c.row = row+1, c.row+1 {
			if !c.ok() {
				return differs(c, fresh, row, "rows that the spec gives are missing")
			}
			if column := firstDifference(c.Batch, c.row, fresh, row); column != "" {
				return differs(c, fresh, row, fmt.Sprintf("%s is not what the spec gives, in row %d of its row group", column, c.row))
			}
		}
		return nil
	}}
	if runs == nil {
		err = tables.Produce(ctx, v.experiment, task, out)
		for _, c := range cursors {
			if err == nil && c.ok() {
				err = differs(c, c.Batch, c.row, "it has more rows than the spec gives")
			}
		}
	}
	for i := 0; i < len(runs) && err == nil; i++ {
		single := *v.experiment
		single.Tasks = []config.Task{{Kind: config.Simulate, Index: v.experiment.Tasks[task].Index, FirstRun: runs[i], Runs: 1}}
		for _, c := range cursors {
			c.seekRun(runs[i])
		}
		err = tables.Produce(ctx, &single, 0, out)
	}
	if errors.Is(err, errDiffers) {
		return nil
	}
	return err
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
	for _, s := range table.All {
		parts := fresh[s]
		for _, f := range v.cursor(s, name, task).files {
			if f.Rows > 0 && (len(parts) == 0 || parts[0].Sum() != f.RowsDigest) {
				v.fileFault(f.File.Path, "its rows' digest is not what the spec gives")
			}
			parts = parts[min(len(parts), int(min(max(f.Rows, 0), 1))):]
		}
		if len(parts) > 0 {
			v.fileFault(s.Name+"/", "the manifest lacks rows that task %d of the spec gives", task)
		}
	}
	return nil
}
