package dataset

import (
	"context"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/producer/tables"
)

// compareRows makes a task's rows again, or those of some of its runs, and reports the first that differs.
func (v *verifier) compareRows(ctx context.Context, task int, runs []int) error {
	last, partition := tables.Describe(v.experiment, task)
	c := audit.Comparison{Stored: map[string]*cursor.Cursor{}, Report: v.reporterFor(partition)}
	for _, s := range v.format.Tables {
		if s.Partition == last.Partition {
			c.Stored[s.Name] = v.cursor(s.Name, partition, task)
		}
	}

	if runs != nil {
		return c.Close(v.compareRuns(ctx, c, task, runs))
	}
	err := tables.Produce(ctx, v.experiment, task, tables.Output{Write: c.Compare})
	if err == nil {
		err = c.CheckExhausted()
	}
	return c.Close(err)
}

func (v *verifier) compareRuns(ctx context.Context, c audit.Comparison, task int, runs []int) error {
	single := *v.experiment
	for _, run := range runs {
		single.Tasks = []config.Task{{Kind: config.Simulate, Index: v.experiment.Tasks[task].Index, FirstRun: run, Runs: 1}}
		for _, stored := range c.Stored {
			stored.SeekRun(run)
		}
		if err := tables.Produce(ctx, &single, 0, tables.Output{Write: c.Compare}); err != nil {
			return err
		}
	}
	return nil
}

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
		for _, f := range v.filesOf(s.Name, name, task) {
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
