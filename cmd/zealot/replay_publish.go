package main

import (
	"context"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func (r *replay) publish(ctx context.Context, broker *connection) error {
	e, err := r.dataset.Experiment()
	if err != nil {
		return err
	}
	nc, err := broker.connect()
	if err != nil {
		return err
	}
	defer nc.Close()
	out, err := producer.StartReplay(ctx, nc, e)
	if err != nil {
		return err
	}
	events := 0
	err = out.Close(r.eachRun(ctx, func(_ dataset.Scenario, _ []string, run *playback.Player) error {
		if run.Task >= len(e.Tasks) {
			return problem.New("the dataset has files that its spec does not ask for; check it with `zealot verify`")
		}
		if err := out.Publish(run.Task, nodeRows(r.dataset, run)); err != nil {
			return err
		}
		err := r.play(ctx, run, func(changes *playback.Changes) error {
			changed, rewirings := run.Batches(changes)
			events += changed.Len()
			if err := out.Publish(run.Task, changed); err != nil {
				return err
			}
			return out.Publish(run.Task, rewirings)
		})
		if err != nil {
			return err
		}
		return out.Publish(run.Task, run.Summary)
	}))
	if err == nil {
		notice("Published %s under zealot.%s.live.", count(events, familyOf(r.dataset).Change), e.Name)
	}
	return err
}

// nodeRows returns the rows of the table initial for a run that has not been played, or else those of the table positions.
func nodeRows(d *dataset.Dataset, run *playback.Player) *tables.Batch {
	if run.Position != nil {
		b := table.New(format.Of(d.Format).Table(table.Positions))
		run.Positions.AppendTo(b, run.Number, 0, len(run.Positions.First))
		return b
	}

	var initial table.InitialRows
	for node, opinion := range run.Opinion {
		if opinion != engine.None {
			initial.Run = append(initial.Run, int32(run.Number))
			initial.Node = append(initial.Node, int32(node))
			initial.Opinion = append(initial.Opinion, int32(opinion))
			initial.Stubbornness = append(initial.Stubbornness, run.Stubbornness[node])
		}
	}
	b := table.New(format.Of(d.Format).Table(table.Initial))
	initial.Store(b)
	return b
}
