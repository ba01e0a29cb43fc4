package main

import (
	"context"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func (r *replay) printOpinions(ctx context.Context, out *output.Writer) error {
	return r.eachRun(ctx, func(s dataset.Scenario, names []string, run *playback.Player) error {
		err := run.PlayTo(ctx, r.at, nil)
		for node, opinion := range run.Opinion {
			if err == nil && opinion != engine.None {
				err = out.Row(s.Name, run.Number, node, names[node], int(opinion))
			}
		}
		return err
	})
}

func (r *replay) columns() []string {
	columns := append(eventColumns(), "name", "source_name")
	if r.rewirings {
		columns = append(columns, "kind", "dropped", "added", "dropped_name", "added_name")
	}
	return columns
}

func (r *replay) printEvents(ctx context.Context, out *output.Writer) error {
	return r.eachRun(ctx, func(s dataset.Scenario, names []string, run *playback.Player) error {
		return r.play(ctx, run, func(changes *playback.Changes) error {
			events, rewirings := run.Batches(changes)
			frame := stream.Frame{Origin: stream.Origin{Scenario: s.Name}, Batch: events}
			moves := table.RewiringsOf(rewirings)

			for kind, i := range changes.All() {
				var err error
				if kind == playback.Event {
					err = out.Row(r.rowOfEvent(frame.Event(i), names)...)
				} else if r.rewirings {
					err = out.Row(rowOfRewiring(s.Name, &moves, i, names)...)
				}
				if err != nil {
					return err
				}
			}
			if r.pace > 0 {
				return out.Flush()
			}
			return nil
		})
	})
}

func (r *replay) rowOfEvent(e stream.Event, names []string) []any {
	var source any
	if e.Source != engine.None {
		source = names[e.Source]
	}
	row := append(eventRow(e), names[e.Node], source)
	if r.rewirings {
		row = append(row, "event", nil, nil, nil, nil)
	}
	return row
}

func rowOfRewiring(scenario string, r *table.RewiringRows, i int, names []string) []any {
	node, dropped, added := int(r.Node[i]), int(r.Dropped[i]), int(r.Added[i])
	return []any{
		scenario, int(r.Run[i]), r.Seq[i], r.T[i], node, nil, nil, nil, nil, names[node], nil,
		"rewiring", dropped, added, names[dropped], names[added],
	}
}
