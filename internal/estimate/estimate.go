// Package estimate says what an experiment will cost, from a short pilot of it.
package estimate

import (
	"context"
	"time"

	"github.com/zealot-sim/zealot/config"
)

// Cost is what an experiment takes. Seconds are on one core.
type Cost struct{ Events, Bytes, Seconds float64 }

func (c Cost) plus(d Cost) Cost {
	return Cost{Events: c.Events + d.Events, Bytes: c.Bytes + d.Bytes, Seconds: c.Seconds + d.Seconds}
}

func (c Cost) times(factor float64) Cost {
	return Cost{Events: c.Events * factor, Bytes: c.Bytes * factor, Seconds: c.Seconds * factor}
}

// What a pilot cannot see. `bench/run scale` holds the estimates against real runs.
const (
	carriageFactor    = 8.5 // the time to carry, store and read the rows, to the time that encoding them takes
	bytesPerTask      = 4000
	secondsPerTask    = 0.004
	bytesPerNode      = 8 // in the tables nodes and edges, also for each edge's direction
	bytesPerTwinEvent = 36
	mostBytesPerEvent = 16 + bytesPerTwinEvent
)

func rings(s *config.Scenario) float64 { return float64(s.N) * (s.Until + 1) * float64(s.Runs) }

// Of runs pilots of some scenarios for about so long in all, and takes the others to cost the same for each ring.
func Of(ctx context.Context, e *config.Experiment, budget time.Duration) (Cost, error) {
	const mostPilots = 20
	pilots := min(len(e.Scenarios), mostPilots)
	var total Cost
	var pilotRings, allRings float64
	for i := range pilots {
		scenario := (2*i + 1) * len(e.Scenarios) / (2 * pilots)
		cost, err := runPilot(ctx, e, scenario, budget/time.Duration(pilots))
		if err != nil {
			return Cost{}, err
		}
		total = total.plus(cost)
		pilotRings += rings(e.Scenarios[scenario])
	}
	for _, s := range e.Scenarios {
		allRings += rings(s)
	}

	total = total.times(allRings / pilotRings).plus(fixedCost(e))
	if e.Arrow {
		total.Bytes += bytesPerTwinEvent * total.Events
	}
	return total, nil
}

// fixedCost is what does not depend on the events.
func fixedCost(e *config.Experiment) Cost {
	cost := Cost{Bytes: bytesPerTask, Seconds: secondsPerTask}.times(float64(len(e.Tasks)))
	for _, n := range e.Networks {
		cost.Bytes += bytesPerNode * float64(n.Nodes+n.StoredEdges)
	}
	for _, source := range e.Sources() {
		cost.Bytes += float64(source.Size)
	}
	return cost
}

// MostBytes needs no pilot: it is the dataset's size if every ring were an event.
func MostBytes(e *config.Experiment) float64 {
	most := fixedCost(e).Bytes
	for _, s := range e.Scenarios {
		most += mostBytesPerEvent * rings(s) * s.MostRate
	}
	return most
}
