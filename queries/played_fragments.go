package queries

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/playback"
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
		network, err := lastNetwork(ctx, playback.PlayerOf(run), spec)
		if err != nil {
			return err
		}

		g := network.Members()
		if g != drawn {
			drawn = g
			component, sizes = withoutDirection(g).Components()
		}

		grown := slices.Clone(sizes)
		for _, twin := range network.Twins { // an outsider joins its twin's part
			grown[component[twin]]++
		}
		share := float64(slices.Max(grown)) / float64(network.Len())
		if err := rows.AppendRow(c.Name, int32(run.Number), int32(len(sizes)), share); err != nil {
			return err
		}
	}
	return nil
}

// lastNetwork returns the network at the end of a run. It plays the run only if that can make a difference.
func lastNetwork(ctx context.Context, player *playback.Player, spec *config.Scenario) (*playback.Network, error) {
	if err := player.Follow(spec); err != nil {
		return nil, err
	}
	if !player.Network.Moves() && player.Network.Len() == spec.N {
		return player.Network, nil
	}
	return player.Network, player.PlayTo(ctx, math.Inf(1), nil)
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
