// Package picture shows the network of one run at any time: as the part that a drawing has room for, as a file for other tools, or
// as an animation.
package picture

import (
	"context"
	"fmt"
	"iter"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Run is a run that is played forward, with its whole network. Close it after use.
type Run struct {
	Scenario *config.Scenario
	Number   int
	Graph    *graph.Graph // at time 0

	T            float64 // how far it has been played; -1 before that
	N1           int
	Opinion      []int8 // of each node; engine.None for one that is yet to be added
	Held         []int8 // the opinion that each zealot holds to; engine.None for a free node
	Stubbornness []float64
	Twins        []int32 // of the nodes that have been added

	Close   func()
	edges   *edgeset.Set // nil unless the network is rewired
	advance func(t float64, visit func(observe.Changes) error) error
}

// Opener returns a run at its start, as often as it is called.
type Opener func() (*Run, error)

func newRun(s *config.Scenario, number int, g *graph.Graph) *Run {
	r := &Run{Scenario: s, Number: number, Graph: g, T: -1, Close: func() {}}
	if s.About.Rewires {
		r.edges = observe.EdgesOf(g)
	}
	return r
}

// Stored plays a run of a dataset.
func Stored(d *dataset.Dataset, s dataset.Scenario, number int) (*Run, error) {
	spec, err := d.Spec(s)
	if err != nil {
		return nil, err
	}
	g, err := spec.Network.Draw(number)
	if err != nil {
		return nil, err
	}
	next, stop := iter.Pull2(d.Runs(s, number))
	stored, err, found := next()
	if err == nil && (!found || len(stored.Opinion) != spec.N) {
		err = fmt.Errorf("run %d of %s is missing or damaged; %s", number, s.Name, d.Remedy())
	}
	if err != nil {
		stop()
		return nil, err
	}

	r := newRun(spec, number, g)
	r.Close, r.N1 = stop, stored.N1
	r.Opinion, r.Held, r.Stubbornness = stored.Opinion, stored.Held, stored.Stubbornness
	r.advance = func(t float64, visit func(observe.Changes) error) error {
		defer func() { r.N1, r.Twins = stored.N1, stored.Twins }()
		return stored.PlayAll(t, func(events, rewirings *tables.Batch) error {
			return visit(observe.ChangesOf(events, rewirings, stored.Twins))
		})
	}
	return r, nil
}

// PlayTo applies the changes up to and at time t, and gives them to visit if that is not nil. After an error the run is of no use.
func (r *Run) PlayTo(ctx context.Context, t float64, visit func(observe.Changes) error) error {
	r.T = t
	return r.advance(t, func(c observe.Changes) error {
		err := context.Cause(ctx)
		if err == nil && r.edges != nil {
			err = observe.Rewire(r.edges, c.Rewirings)
		}
		if err == nil && visit != nil {
			err = visit(c)
		}
		return err
	})
}

// Name returns a node's name, also for an outsider.
func (r *Run) Name(v int32) string { return r.Graph.Name(int(v)) }

// Attributes returns a node's. An added node has none.
func (r *Run) Attributes(v int32) []graph.Attribute {
	if int(v) >= r.Graph.Len() {
		return nil
	}
	return r.Graph.Attributes(int(v))
}

// sources returns those of the first nodes that a node now hears, and their weights or nil. A complete graph lists none.
func (r *Run) sources(v int32) ([]int32, []float64) {
	if r.edges != nil {
		return r.edges.Neighbours(v), nil
	}
	return r.Graph.Sources(int(v))
}
