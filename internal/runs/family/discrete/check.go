package discrete

import (
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Check holds a task's rows to the rules of the model, and what it has recorded to its events.
func Check(task audit.Task) error {
	rows := playback.OpenTask(task.Tables)
	defer rows.Close()
	all := histories{scenario: task.Scenario, rows: rows}

	sound, err := rows.CheckRuns(task, all.check)
	if err != nil || !sound || task.Scenario.About.Record == nil { // events that break the model cannot be measured
		return err
	}
	return checkRecorded(task)
}

// histories holds what the checks of a task's runs share.
type histories struct {
	scenario *config.Scenario
	rows     playback.TaskRows

	model    engine.Model
	schedule []engine.Turn
	network  *playback.Network // nil until the first run
	witness  *contact.Witness  // nil without contacts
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
		if model.Contacts != nil {
			all.witness = contact.NewWitness(model.Contacts, model.Paired, false)
		}
	}

	h := history{
		Model: all.model, rows: all.rows, run: run,
		schedule: all.schedule, alwaysCopies: all.model.AlwaysCopies(), network: all.network, witness: all.witness,
		consensus: math.NaN(), winner: engine.None, lastChange: math.NaN(), skippedFrom: math.NaN(),
	}
	if s.Network.Redrawn {
		h.draw = run
	}
	if !kept {
		return h.checkWithoutEvents()
	}
	all.network.Reset()
	if all.witness != nil {
		all.witness.Start(s.Seed, s.Name, run)
	}
	return h.check()
}
