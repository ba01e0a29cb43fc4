package continuous

import (
	"math"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Check holds a task's rows to the rules of the model, and its moments to its moves.
func Check(task audit.Task) error {
	rows := playback.OpenTask(task.Tables)
	defer rows.Close()
	h := histories{scenario: task.Scenario, rows: rows}

	sound, err := rows.CheckRuns(task, h.check)
	if err != nil || !sound { // moves that break the model cannot be measured
		return err
	}
	return checkMoments(task)
}

// histories checks a task's runs, one after another.
type histories struct {
	scenario *config.Scenario
	rows     playback.TaskRows
	model    continuous.Model
	referee  *continuous.Referee // nil until the first run

	run         int
	positions   playback.Positions
	conversions []engine.Conversion
}

// check returns the playback.Breach of the first rule that a run breaks.
func (h *histories) check(run int) (err error) {
	kept := h.scenario.About.Keeps(run)
	if h.referee == nil || h.scenario.Network.Redrawn {
		h.model, err = h.scenario.ContinuousModelOf(run)
		if err != nil {
			return err
		}
		h.referee = continuous.NewReferee(h.model)
	}

	h.run = run
	h.conversions = h.rows.Conversions(run)
	h.positions, err = h.rows.ReadPositions(run, h.scenario.N)
	if err != nil {
		return err
	}
	for _, check := range []func() error{h.checkSummary, h.checkConversions, h.checkStart} {
		if err := check(); err != nil {
			return err
		}
	}

	switch {
	case kept:
		err = h.checkMoves()
	case h.rows.Moves.InRun(run):
		err = playback.Breaks(h.rows.Moves.Cursor, "it has rows of a run that record.events does not keep")
	}
	h.rows.Runs.Row++
	if err == nil && h.rows.Runs.InRun(run) {
		return playback.Breaks(h.rows.Runs.Cursor, "the run is listed twice")
	}
	return err
}

// checkSummary checks that the run's row fits together.
func (h *histories) checkSummary() error {
	c := h.rows.Runs
	if !c.InRun(h.run) {
		return playback.Breaks(c.Cursor, "the run is missing")
	}
	runs, i, draw := &c.Rows, c.Row, 0
	if h.scenario.Network.Redrawn {
		draw = h.run
	}
	settledTime, lastChange := runs.SettledTime[i], runs.LastChange[i]

	switch {
	case max(runs.N1Start[i], runs.N1End[i], runs.ConsensusOpinion[i]) != engine.None || !math.IsNaN(runs.ConsensusTime[i]):
		return playback.Breaks(c.Cursor, "it has values that only discrete opinions have")
	case int(runs.Draw[i]) != draw:
		return playback.Breaks(c.Cursor, "its draw should be %d", draw)
	case math.IsNaN(lastChange) != (runs.Events[i] == 0) || lastChange < 0 || lastChange > h.model.Cast.Until:
		return playback.Breaks(c.Cursor, "its last_change lies outside the run, or does not fit its number of moves")
	case math.IsNaN(settledTime):
	case !h.model.StopWhenSettled || settledTime != math.Floor(settledTime) || settledTime < 0 || settledTime < lastChange:
		return playback.Breaks(c.Cursor, "the run cannot have settled at %g", settledTime)
	}
	return nil
}

// checkConversions holds the run's rows of the table interventions to the schedule, and the zealots at the end to those.
func (h *histories) checkConversions() error {
	stored := h.rows.Interventions.Cursor
	_, isZealot := h.positions.AtStart(h.conversions)
	members, rest := int32(h.model.Cast.Graph.Len()), h.conversions
	made := map[int][]engine.Conversion{} // by each campaign

	for _, turn := range h.model.Cast.Schedule() {
		if len(rest) < turn.Count {
			return playback.Breaks(stored, "the intervention at %g lacks rows", turn.At)
		}
		if turn.Temporary {
			made[turn.Intervention] = rest[:turn.Count]
		}
		for i, got := range rest[:turn.Count] {
			want := engine.Conversion{T: turn.At, Node: got.Node, Opinion: engine.None, Cause: turn.Cause, Twin: engine.None, Stubbornness: turn.Stubbornness}
			switch turn.Cause {
			case engine.Add:
				want.Node, want.Twin = int32(len(isZealot)), min(max(got.Twin, 0), members-1)
				isZealot = append(isZealot, false)
			case engine.Release:
				want.Node = made[turn.Intervention][i].Node
			}
			if got != want || uint(got.Node) >= uint(len(isZealot)) || isZealot[got.Node] != (turn.Cause == engine.Release) {
				return playback.Breaks(stored, "node %d is not taken as the spec's intervention at %g says", got.Node, turn.At)
			}
			isZealot[got.Node] = turn.Stubbornness > 0
		}
		rest = rest[turn.Count:]
	}

	if len(rest) > 0 {
		return playback.Breaks(stored, "it has more rows than the spec's interventions make")
	}
	if !slices.Equal(isZealot, h.positions.IsZealot) {
		return playback.Breaks(h.rows.Positions.Cursor, "its zealots at the end are not those that the interventions leave")
	}
	return nil
}

// checkStart holds the first opinions to the spec.
func (h *histories) checkStart() error {
	type kind struct {
		opinion  float64
		isZealot bool
	}
	m, stored := h.model, h.rows.Positions.Cursor
	missing := map[kind]int{}
	for _, group := range m.Cast.Zealots {
		missing[kind{m.Values[group.Opinion], group.Stubbornness > 0}] += group.Count
	}

	isOutside := func(opinion float64) bool { return !(opinion >= m.Low && opinion <= m.High) }
	if slices.ContainsFunc(h.positions.First, isOutside) || slices.ContainsFunc(h.positions.Last, isOutside) {
		return playback.Breaks(stored, "an opinion lies outside the range")
	}
	opinions, isZealot := h.positions.AtStart(h.conversions)
	for v, opinion := range opinions {
		own := kind{opinion, isZealot[v]}
		switch {
		case own.isZealot && h.positions.Last[v] != opinion:
			return playback.Breaks(stored, "node %d is a zealot, and ends with another opinion", v)
		case !own.isZealot && (m.Initial == nil || opinion == m.Initial[min(v, len(m.Initial)-1)]):
		case missing[own] == 0:
			return playback.Breaks(stored, "node %d does not start as the spec says", v)
		default:
			missing[own]--
		}
	}
	for k, count := range missing {
		if k.isZealot && count > 0 {
			return playback.Breaks(stored, "its zealots are not those of the spec")
		}
	}
	return nil
}

func (h *histories) checkMoves() error {
	opinions, isZealot := h.positions.AtStart(h.conversions)
	h.referee.StartContacts(h.scenario.Seed, h.scenario.Name, h.run)
	h.referee.Start(opinions, isZealot, h.conversions)
	count, lastChange := int64(0), math.NaN()
	for source := playback.NewStored(h.rows, h.run, nil); !source.Ended(); {
		changes, err := source.Next(math.Inf(1))
		if err != nil {
			return err
		}
		if position, err := h.referee.Judge(&changes.Moves); err != nil {
			return playback.Breaks(h.rows.Moves.Cursor, "seq %d: %v", count+int64(position), err)
		}
		if changes.Len() > 0 {
			count += int64(changes.Len())
			lastChange = changes.Last()
		}
	}

	runs, i := &h.rows.Runs.Rows, h.rows.Runs.Row
	first, last, err := h.referee.End(runs.SettledTime[i])
	switch {
	case err != nil:
		return playback.Breaks(h.rows.Moves.Cursor, "%v", err)
	case runs.Events[i] != count || !audit.SameDouble(runs.LastChange[i], lastChange):
		return playback.Breaks(h.rows.Runs.Cursor, "its history gives %d moves and last_change %g, and the row says otherwise", count, lastChange)
	case !slices.Equal(first, h.positions.First) || !slices.Equal(last, h.positions.Last):
		return playback.Breaks(h.rows.Positions.Cursor, "its opinions are not those that the moves give")
	}
	return nil
}
