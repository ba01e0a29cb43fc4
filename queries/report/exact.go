package report

import (
	"context"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/app/ending"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// exactCourse is what theory says of a trajectory. Either part is empty where it is not known.
type exactCourse struct {
	means  plotter.XYs
	spread []plotter.XYs // a standard deviation above and below the equilibrium, across the window

	equilibrium *float64 // the mean; nil if it is not known
}

// On a graph that is not complete, these keep a scenario's share of a report to a few seconds.
const (
	mostNodesForMeans  = 100_000
	mostWorkForMeans   = 2e8 // nodes and edges, times the time
	mostNodesForSpread = 500
)

// findExact leaves out what cannot be found, as the simulated curves stand without it.
func (c *scenario) findExact(ctx context.Context, d *dataset.Dataset) {
	isComplete := c.nodesAreAlike()
	if len(c.trajectory) == 0 || (!isComplete && c.N > mostNodesForMeans) {
		return
	}
	spec, err := d.Spec(c.Scenario)
	if err != nil {
		return
	}
	g, err := spec.Network.Graph()
	if err != nil {
		return
	}

	end := min(c.plotEnd(), c.trajectory[len(c.trajectory)-1][0])
	isQuick := isComplete || float64(c.N+g.EdgeCount())*end <= mostWorkForMeans
	if c.playsContacts() {
		isQuick = ending.IsQuickToPredict(spec)
	}
	if isQuick {
		c.exact.means = exactMeans(ctx, spec, end)
	}

	prediction, err := spec.Predict()
	if err != nil || math.IsNaN(prediction.MeanN1) {
		return
	}
	c.exact.equilibrium = &prediction.MeanN1
	if from := max(c.Window[0], c.lastIntervention()); from < end && (isComplete || c.N <= mostNodesForSpread) {
		c.exact.spread = exactSpread(ctx, spec, prediction.MeanN1, from, end)
	}
}

func exactMeans(ctx context.Context, spec *config.Scenario, end float64) (means plotter.XYs) {
	const steps = 20
	times := make([]float64, steps+1)
	for i := range times {
		times[i] = end * float64(i) / steps
	}
	course, _ := spec.MeansAt(ctx, times) // it is empty after an error
	for i, mean := range course.MeanN1 {
		if !math.IsNaN(mean) {
			means = append(means, plotter.XY{X: times[i], Y: mean})
		}
	}
	return means
}

func exactSpread(ctx context.Context, spec *config.Scenario, mean, from, to float64) (lines []plotter.XYs) {
	spread, err := spec.Spread(ctx)
	if err != nil || math.IsNaN(spread.SDN1) {
		return nil
	}
	for _, y := range []float64{max(mean-spread.SDN1, 0), min(mean+spread.SDN1, float64(spec.N))} {
		lines = append(lines, plotter.XYs{{X: from, Y: y}, {X: to, Y: y}})
	}
	return lines
}

func (e exactCourse) draw(p *panel, factor float64) {
	if len(e.means) > 0 {
		dots := p.points(0, scaled(e.means, factor))
		dots.Color, dots.Radius = color.Black, 1
		p.label("exact mean", dots)
	}
	for _, line := range e.spread {
		dashDot := draw.LineStyle{Color: grey, Width: 0.6, Dashes: []vg.Length{6, 2, 1, 2}}
		p.label("exact ± 1 SD at equilibrium", p.line(scaled(line, factor), dashDot))
	}
}
