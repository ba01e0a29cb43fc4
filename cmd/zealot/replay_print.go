package main

import (
	"context"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func (r *replay) printOpinions(ctx context.Context, out *output.Writer) error {
	return r.eachRun(ctx, func(s dataset.Scenario, names []string, run *playback.Player) error {
		err := run.PlayTo(ctx, r.at, nil)
		for node, opinion := range run.Opinion {
			switch {
			case err != nil || opinion == engine.None:
			case run.Position != nil:
				err = out.Row(s.Name, run.Number, node, names[node], run.Position[node])
			default:
				err = out.Row(s.Name, run.Number, node, names[node], int(opinion))
			}
		}
		return err
	})
}

func (r *replay) columns() []string {
	opinions := familyOf(r.dataset)
	columns := slices.Concat(columnsOfChanges[opinions.Changes], []string{"name", "source_name"})
	if r.rewirings && opinions == family.Discrete {
		columns = append(columns, "kind", "dropped", "added", "dropped_name", "added_name")
	}
	return columns
}

func (r *replay) printEvents(ctx context.Context, out *output.Writer) error {
	return r.eachRun(ctx, func(s dataset.Scenario, names []string, run *playback.Player) error {
		return r.play(ctx, run, func(changes *playback.Changes) error {
			err := r.printStretch(out, s.Name, names, run, changes)
			if err == nil && r.pace > 0 {
				return out.Flush()
			}
			return err
		})
	})
}

func (r *replay) printStretch(out *output.Writer, scenario string, names []string, run *playback.Player, changes *playback.Changes) error {
	events, rewirings := run.Batches(changes)
	if run.Position != nil {
		return printMoves(out, scenario, names, table.MovesOf(events))
	}

	frame := stream.Frame{Origin: stream.Origin{Scenario: scenario}, Batch: events}
	rewired := table.RewiringsOf(rewirings)
	for kind, i := range changes.All() {
		var err error
		if kind == playback.Event {
			err = out.Row(r.rowOfEvent(frame.Event(i), names)...)
		} else if r.rewirings {
			err = out.Row(rowOfRewiring(scenario, &rewired, i, names)...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func printMoves(out *output.Writer, scenario string, names []string, moves table.MoveRows) error {
	for i, node := range moves.Node {
		var source any
		if moves.Source[i] != engine.None {
			source = names[moves.Source[i]]
		}
		if err := out.Row(append(moveRow(scenario, &moves, i), names[node], source)...); err != nil {
			return err
		}
	}
	return nil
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
