package continuous

import (
	"context"
	"math"
	"sync"

	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Sample is how a run stands at one time.
type Sample struct{ Mean, Variance, Disagreement float64 }

// Gauge measures runs. The runner, the queries and verify all use it, and so give the same numbers. The zero value leaves the
// disagreement NaN.
type Gauge struct {
	graph     *graph.Graph
	audiences func() *graph.Graph

	last  Sample
	moves int64 // of the run, when last was measured
	known bool
}

// Start begins a run. Its graph is nil unless the disagreement is wanted.
func (g *Gauge) Start(network *graph.Graph) {
	if network != nil && network != g.graph {
		g.audiences = sync.OnceValue(network.Reversed)
	}
	g.graph, g.known = network, false
}

// Measure takes the opinions of the nodes that are there, the outsiders' twins, and how many moves the run has had.
func (g *Gauge) Measure(opinions []float64, twins []int32, moves int64) Sample {
	if g.known && moves == g.moves {
		return g.last
	}
	g.known, g.moves = true, moves
	g.last.Mean, g.last.Variance = continuous.MeanAndVariance(opinions)
	g.last.Disagreement = math.NaN()
	if g.graph != nil {
		g.last.Disagreement = continuous.Disagreement(g.graph, opinions, twins, g.audiences)
	}
	return g.last
}

// MeasurePlayed measures a run as far as it has been played.
func (g *Gauge) MeasurePlayed(p *playback.Player) Sample {
	there := len(p.Position)
	for there > 1 && math.IsNaN(p.Position[there-1]) {
		there--
	}
	return g.Measure(p.Position[:there], p.Twins, p.Events)
}

// Play plays a run of a dataset, and gives take its sample at each point of a grid. A run that has settled has no samples after the
// first that sees its end.
func (g *Gauge) Play(ctx context.Context, p *playback.Player, grid observe.Grid, take func(point int, s Sample) error) error {
	settledTime := table.RunsOf(p.Summary).SettledTime[0]
	for point := range pointsOf(grid, settledTime) {
		if err := p.PlayTo(ctx, grid.Reach(point), nil); err != nil {
			return err
		}
		if err := take(point, g.MeasurePlayed(p)); err != nil {
			return err
		}
	}
	return nil
}

// pointsOf returns how many samples a run has. Its settledTime may be NaN.
func pointsOf(grid observe.Grid, settledTime float64) int {
	if math.IsNaN(settledTime) {
		return grid.Points
	}
	last := int(min(max(settledTime/grid.Step-1, 0), float64(grid.Points)))
	for last < grid.Points && grid.Reach(last) < settledTime {
		last++
	}
	return min(last+1, grid.Points)
}

// appendSample adds a row to a batch of the table moments.
func appendSample(b *table.Batch, run int, t float64, s Sample) {
	rows := table.MomentsOf(b)
	rows.Run = append(rows.Run, int32(run))
	rows.T = append(rows.T, t)
	rows.Mean = append(rows.Mean, s.Mean)
	rows.Variance = append(rows.Variance, s.Variance)
	rows.Disagreement = append(rows.Disagreement, s.Disagreement)
	rows.Store(b)
}
