// Package estimate says what an experiment will cost, from a short pilot of it.
package estimate

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/zealot-sim/zealot/config"
)

// Cost is what an experiment takes. Events are those that are stored, and Seconds are on one core.
type Cost struct{ Events, Bytes, Seconds float64 }

func (c Cost) plus(d Cost) Cost {
	return Cost{Events: c.Events + d.Events, Bytes: c.Bytes + d.Bytes, Seconds: c.Seconds + d.Seconds}
}

func (c Cost) times(factor float64) Cost {
	return Cost{Events: c.Events * factor, Bytes: c.Bytes * factor, Seconds: c.Seconds * factor}
}

// Estimate is the likeliest cost, and its range. That is wide only for runs to consensus, whose length is left to chance.
type Estimate struct {
	Cost
	Low, High Cost
	Unended   []Unended
}

// Unended is a scenario of runs to consensus, none of which came to its end in the pilot.
type Unended struct {
	Scenario string
	Time     float64 // that its run had reached
	ToLimit  Cost    // of its runs, should they all go on at that pace
}

func (e Estimate) plus(f Estimate) Estimate {
	return Estimate{Cost: e.Cost.plus(f.Cost), Low: e.Low.plus(f.Low), High: e.High.plus(f.High), Unended: slices.Concat(e.Unended, f.Unended)}
}

func (e Estimate) times(factor float64) Estimate {
	return Estimate{Cost: e.Cost.times(factor), Low: e.Low.times(factor), High: e.High.times(factor), Unended: e.Unended}
}

// within returns the estimate of a cost that may be off by a factor.
func within(c Cost, factor float64) Estimate {
	return Estimate{Cost: c, Low: c.times(1 / factor), High: c.times(factor)}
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

// work is some runs of a scenario that follow each other, and either all keep their events or all do not.
type work struct {
	config.Task
	scenario *config.Scenario
}

func (w work) rings() float64 {
	return float64(w.scenario.N) * (w.scenario.Duration() + 1) * float64(w.Runs)
}

// workOf returns what the experiment's tasks come to.
func workOf(e *config.Experiment) (kept, others []work) {
	add := func(all []work, t config.Task, from, to int) []work {
		t.FirstRun, t.Runs = from, to-from
		switch last := len(all) - 1; {
		case from >= to:
			return all
		case last >= 0 && all[last].Index == t.Index:
			all[last].Runs += t.Runs
			return all
		}
		return append(all, work{Task: t, scenario: e.Scenarios[t.Index]})
	}
	for _, t := range e.Tasks {
		if t.Kind == config.Simulate {
			end := t.FirstRun + t.Runs
			border := max(e.Scenarios[t.Index].About.Kept(end), t.FirstRun)
			kept, others = add(kept, t, t.FirstRun, border), add(others, t, border, end)
		}
	}
	return kept, others
}

// Of runs pilots of some scenarios for about so long in all, and takes the others to cost the same for each ring.
func Of(ctx context.Context, e *config.Experiment, budget time.Duration) (Estimate, error) {
	const mostPilots = 20
	kept, others := workOf(e)
	budget /= time.Duration(max(1, min(len(kept), mostPilots)+min(len(others), mostPilots)))
	total := within(fixedCost(e), 1)
	for _, all := range [][]work{kept, others} {
		var piloted Estimate
		var pilotRings, allRings float64
		pilots := min(len(all), mostPilots)
		for i := range pilots {
			w := all[(2*i+1)*len(all)/(2*pilots)]
			cost, err := runPilot(ctx, e, w, budget)
			if err != nil {
				return Estimate{}, err
			}
			piloted = piloted.plus(cost)
			pilotRings += w.rings()
		}
		for _, w := range all {
			allRings += w.rings()
		}
		if pilots > 0 {
			total = total.plus(piloted.times(allRings / pilotRings))
		}
	}

	for _, c := range []*Cost{&total.Cost, &total.Low, &total.High} {
		if e.Arrow {
			c.Bytes += bytesPerTwinEvent * c.Events
		}
	}
	return total, nil
}

// fixedCost is what does not depend on the events.
func fixedCost(e *config.Experiment) Cost {
	cost := Cost{Bytes: bytesPerTask, Seconds: secondsPerTask}.times(float64(len(e.Tasks)))
	for _, t := range e.Tasks {
		if t.Kind == config.DescribeNetwork {
			n := e.Networks[t.Index]
			cost.Bytes += bytesPerNode * float64(n.Nodes+n.StoredEdges) * float64(t.Draws)
			if t.FirstDraw == 0 {
				cost.Bytes += bytesPerNode * float64(n.StoredContacts)
			}
		}
	}
	for _, source := range e.Sources() {
		cost.Bytes += float64(source.Size)
	}
	return cost
}

// MostBytes needs no pilot: it is the dataset's size if every ring were an event, and every run went on to its limit.
func MostBytes(e *config.Experiment) float64 {
	most := fixedCost(e).Bytes
	for _, s := range e.Scenarios {
		rows := float64(s.N) * (s.Until*s.MostRate + 1) * float64(s.About.Kept(s.Runs))
		if r := s.About.Record; r != nil {
			perSample := 1.0
			if s.About.RecordsGroups() {
				perSample += float64(s.N * s.About.Opinions)
			}
			rows += (s.Until/r.Every*perSample + float64(s.N)) * float64(s.Runs)
		}
		if s.About.Continuous != nil { // every run has its positions
			rows += float64(s.N) * float64(s.Runs)
		}
		if !math.IsNaN(rows) { // no run times no bound
			most += mostBytesPerEvent * rows
		}
	}
	return most
}
