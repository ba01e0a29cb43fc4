package discrete

import (
	"errors"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Check holds a task's rows to the rules of the model, and what it has recorded to its events.
func Check(task audit.Task) error {
	sound, err := checkHistories(task)
	if err != nil || !sound || task.Scenario.About.Record == nil { // events that break the model cannot be measured
		return err
	}
	return checkRecorded(task)
}

// checkHistories reports the first fault of each run, and whether there is none.
func checkHistories(task audit.Task) (sound bool, err error) {
	rows := playback.OpenTask(task.Tables)
	defer rows.Close()
	histories := histories{scenario: task.Scenario, rows: rows}

	sound = true
	for run := task.FirstRun; run < task.FirstRun+task.Runs; run++ {
		err := histories.check(run)
		if breach, isBreach := errors.AsType[*playback.Breach](err); isBreach {
			task.Report(breach.Path, run, breach.Rule)
			sound = false
		} else if err != nil {
			return false, err
		}
		for _, c := range rows.All() {
			c.SeekRun(run + 1)
		}
	}

	for _, c := range rows.All() {
		if c.OK() {
			task.Report(c.Path, c.Run(), "this run's rows are out of order, or belong to another file")
			sound = false
		}
	}
	return sound, rows.Close()
}

// histories holds what the checks of a task's runs share.
type histories struct {
	scenario *config.Scenario
	rows     playback.TaskRows

	model    engine.Model
	schedule []engine.Turn
	network  *playback.Network // nil until the first run
}

// check returns the playback.Breach of the first rule that a run breaks.
func (all *histories) check(run int) error {
	s := all.scenario
	kept := s.About.Keeps(run)
	if all.network == nil || (s.Network.Redrawn && kept) {
		model, err := s.ModelOf(run)
		if err != nil {
			return err
		}
		all.model = model
		all.schedule = model.Schedule()
		all.network = playback.NewNetwork(model.Graph, s.About.Rewires && kept)
	}

	h := history{
		Model: all.model, rows: all.rows, run: run,
		schedule: all.schedule, alwaysCopies: all.model.AlwaysCopies(), network: all.network,
		consensus: math.NaN(), winner: engine.None, lastChange: math.NaN(), skippedFrom: math.NaN(),
	}
	if s.Network.Redrawn {
		h.draw = run
	}
	if !kept {
		return h.checkWithoutEvents()
	}
	all.network.Reset()
	return h.check()
}
