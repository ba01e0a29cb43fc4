package dataset

import (
	"fmt"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/observe"
	"github.com/zealot-sim/zealot/internal/table"
)

// rerun simulates a scenario's runs that have not kept their events.
type rerun struct {
	dataset   *Dataset
	scenario  Scenario
	spec      *config.Scenario
	simulator *engine.Simulator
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
		model, err := a.spec.ModelOf(r.Number)
		if err != nil {
			return err
		}
		a.simulator = engine.NewSimulator(model)
	}
	sim := a.simulator
	sim.Start(a.spec.Seed, a.spec.Name, r.Number)
	opinion, stubbornness := sim.Nodes()
	r.Opinion = append(r.Opinion, opinion...)
	r.Stubbornness = append(r.Stubbornness, stubbornness...)

	const rowsAtOnce = 1 << 14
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
	return sim.Err()
}
