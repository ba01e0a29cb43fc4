package dataset

import (
	"fmt"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
)

const rowsAtOnce = 1 << 14

// rerun simulates a scenario's runs that have not kept their events.
type rerun struct {
	dataset   *Dataset
	scenario  Scenario
	spec      *config.Scenario
	simulator *engine.Simulator
	model     engine.Model
	batch     *table.Batch
}

// start gives a run its state at time 0, and a cursor that simulates its events.
func (a *rerun) start(r *Run) (err error) {
	if a.spec == nil {
		a.batch = table.New(a.dataset.format.Table(table.Events))
		a.spec, err = a.dataset.Spec(a.scenario)
		if err != nil {
			return err
		}
	}
	if a.simulator == nil || a.spec.Network.Redrawn {
		a.model, err = a.spec.ModelOf(r.Number)
		if err != nil {
			return err
		}
		a.simulator = engine.NewSimulator(a.model)
	}
	sim := a.simulator
	sim.Start(a.spec.Seed, a.spec.Name, r.Number)
	opinion, stubbornness := sim.Nodes()
	r.Opinion = append(r.Opinion, opinion...)
	r.Stubbornness = append(r.Stubbornness, stubbornness...)

	summary, seq, more := table.RunsOf(r.Summary), int64(0), true
	table.Clear(a.batch)
	r.events = &cursor{Batch: a.batch, dataset: a.dataset, path: "the simulation"}
	r.events.refill = func(b *table.Batch) error {
		events := observe.EventsOf(b)
		for more && len(events.T) < rowsAtOnce {
			more = sim.Advance(events)
		}
		observe.StoreEvents(events, b, int32(r.Number), seq)
		seq += int64(b.Len())
		ended := !more && (seq != summary.Events[0] || sim.N1() != int(summary.N1End[0]))
		if ended || seq > summary.Events[0] {
			return fmt.Errorf("%s: run %d of %s does not come out as the table runs says; check the dataset with `zealot verify --resimulate`",
				a.dataset.source, r.Number, a.scenario.Name)
		}
		return nil
	}
	if a.scenario.About.Rewires {
		r.rewirings = a.rewiringsOf(r.Number)
	}
	return sim.Err()
}

// rewiringsOf returns a cursor that simulates a run once more, if it is read. So each table can be read at its own pace, and
// neither has to be held in memory.
func (a *rerun) rewiringsOf(run int) *cursor {
	c := &cursor{Batch: table.New(a.dataset.format.Table(table.Rewirings)), dataset: a.dataset, path: "the simulation"}
	var sim *engine.Simulator
	var events engine.Events
	more := true
	c.refill = func(b *table.Batch) error {
		if sim == nil {
			sim = engine.NewSimulator(a.model)
			sim.Start(a.spec.Seed, a.spec.Name, run)
		}
		for more && b.Len() < rowsAtOnce {
			events.Reset()
			more = sim.Advance(&events)
			observe.AppendRewirings(b, int32(run), sim.Rewirings())
		}
		c.runs = table.RunNumbers(b)
		return sim.Err()
	}
	return c
}
