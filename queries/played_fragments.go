package queries

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// findFragments adds a row for each of the scenario's runs that has kept its events.
func (s *Session) findFragments(ctx context.Context, c dataset.Scenario, rows *duckdb.Appender) error {
	if _, err := s.dataset.Files(table.Rewirings, c.Name); err != nil {
		return err
	}
	spec, err := s.dataset.Spec(c)
	if err != nil {
		return err
	}
	var drawn *graph.Graph
	var component []int32
	var sizes []int
	for run, err := range s.dataset.Runs(c, dataset.AllRuns) {
		if err != nil || !c.About.Keeps(run.Number) || ctx.Err() != nil {
			return cmp.Or(err, context.Cause(ctx))
		}
		g, err := spec.Network.Draw(run.Number)
		if err == nil && (c.About.Rewires || c.N > g.Len()) {
			g, err = playToEnd(ctx, c, run, g)
		}
		if err != nil {
			return err
		}
		if g != drawn {
			drawn = g
			component, sizes = withoutDirection(g).Components()
		}

		grown := slices.Clone(sizes)
		for _, twin := range run.Twins { // an outsider joins its twin's part
			if uint(twin) >= uint(len(component)) {
				return fmt.Errorf("an outsider of scenario %s has no twin; check the dataset with `zealot verify`", c.Name)
			}
			grown[component[twin]]++
		}
		share := float64(slices.Max(grown)) / float64(g.Len()+len(run.Twins))
		if err := rows.AppendRow(c.Name, int32(run.Number), int32(len(sizes)), share); err != nil {
			return err
		}
	}
	return nil
}

// playToEnd returns the network of the run's members as it then stands.
func playToEnd(ctx context.Context, c dataset.Scenario, run *dataset.Run, g *graph.Graph) (*graph.Graph, error) {
	if !c.About.Rewires {
		return g, run.Play(math.Inf(1), nil)
	}
	edges := observe.EdgesOf(g)
	err := run.PlayAll(math.Inf(1), func(_, rewirings *tables.Batch) error {
		return cmp.Or(observe.Rewire(edges, observe.RewiringsOf(rewirings)), context.Cause(ctx))
	})
	from, to := edges.Edges()
	return graph.New(g.Len(), graph.Edges{From: from, To: to}, false), err
}

func withoutDirection(g *graph.Graph) *graph.Graph {
	if !g.Directed() {
		return g
	}
	var edges graph.Edges
	for v := range g.Len() {
		sources, _ := g.Sources(v)
		edges.From = append(edges.From, sources...)
		table.Repeat(&edges.To, len(sources), int32(v))
	}
	return graph.New(g.Len(), edges, false)
}
