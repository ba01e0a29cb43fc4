package playback

import (
	"iter"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Task plays the runs that one task has stored.
type Task struct {
	Number int
	Tables cursor.Tables
	About  config.About // of the scenario
	Nodes  int          // after its last intervention
	// Simulation gives what plays the runs that have not kept their events. It is called only for those.
	Simulation func() (Simulator, error)
}

// Runs yields a player for each of the runs that are wanted. A player is valid until the next.
func (t Task) Runs(wanted func(run int) bool) iter.Seq2[*Player, error] {
	return func(yield func(*Player, error) bool) {
		rows := OpenTask(t.Tables)
		defer rows.Close()

		for runs := rows.Runs; runs.OK(); runs.Row++ {
			var stored *Stored
			if wanted(runs.Run()) {
				var player *Player
				var err error
				player, stored, err = t.play(rows)
				if !yield(player, err) || err != nil {
					return
				}
			}
			t.skipEvents(rows, stored)
		}
		if err := rows.Close(); err != nil {
			yield(nil, err)
		}
	}
}

// play returns the player of the run at which the cursor on runs stands, and its source if that is stored.
func (t Task) play(rows TaskRows) (player *Player, stored *Stored, err error) {
	run := rows.Runs.Run()
	switch {
	case t.About.Continuous != nil:
		player, stored, err = t.playMoves(rows, run)
	case t.About.Keeps(run):
		player, stored, err = playStored(rows, run, t.Nodes)
	default:
		player, err = t.simulate(run)
	}
	if err != nil {
		return nil, nil, err
	}

	player.Task = t.Number
	player.Summary = rows.Runs.Slice(rows.Runs.Row, rows.Runs.Row+1)
	player.summaryPath = rows.Runs.Path
	player.eventRows = table.New(t.changes(rows).Schema)
	player.rewiringRows = table.New(rows.Rewirings.Schema)
	return player, stored, nil
}

// changes returns the cursor on the changes of opinion.
func (t Task) changes(rows TaskRows) *cursor.Cursor {
	if t.About.Continuous != nil {
		return rows.Moves.Cursor
	}
	return rows.Events.Cursor
}

func (t Task) simulate(run int) (*Player, error) {
	simulation, err := t.Simulation()
	if err != nil {
		return nil, err
	}
	return simulation.Play(run)
}

// skipEvents moves the cursor past the run's events that its source, which may be nil, has not given. It reads none of them.
func (t Task) skipEvents(rows TaskRows, source *Stored) {
	if !t.About.Keeps(rows.Runs.Run()) {
		return
	}
	left := rows.Runs.Rows.Events[rows.Runs.Row]
	if source != nil {
		left -= source.seq
	}
	t.changes(rows).Row += int(max(left, 0))
}
