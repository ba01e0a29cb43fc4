package report

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/engine/theory"
)

// approximation is what one of the methods that are not exact says of a scenario.
type approximation struct {
	name                string
	meanN1, activeLinks plotter.XYs
}

var approximationNames = map[string]string{"mean_field": "mean field", "pair": "pair approximation"}

// findApproximations needs the scenario's trajectory. It notes why a curve is missing.
func (q *inquiry) findApproximations(c *scenario) {
	const steps = 200
	if !q.options.Approximations || q.err != nil || len(c.trajectory) == 0 {
		return
	}
	spec, err := q.dataset.Spec(c.Scenario)
	times, end := make([]float64, steps+1), min(c.plotEnd(), c.trajectory[len(c.trajectory)-1][0])
	for i := range times {
		times[i] = end * math.Pow(float64(i)/steps, 1.5) // the start is where they bend
	}

	for _, method := range theory.Methods() {
		if method.IsExact || err != nil {
			continue
		}
		var curves theory.Curves
		curves, err = spec.Follow(q.ctx, method, times)
		a := approximation{name: cmp.Or(approximationNames[method.Name], method.Name)}
		for i, mean := range curves.MeanN1 {
			if !math.IsNaN(mean) {
				a.meanN1 = append(a.meanN1, plotter.XY{X: times[i], Y: mean})
				a.activeLinks = append(a.activeLinks, plotter.XY{X: times[i], Y: curves.ActiveLinks[i]})
			}
		}
		c.approximations = append(c.approximations, a)
		c.approximationNote, _, _ = strings.Cut(cmp.Or(curves.Note, c.approximationNote), ";")
	}
	q.err = err
}

// drawApproximations takes one of their curves, and the factor on it.
func (c *scenario) drawApproximations(p *panel, curve func(approximation) plotter.XYs, factor float64) {
	purple := color.NRGBA{R: 120, G: 40, B: 160, A: 255} // which no series has
	dashes := [][]vg.Length{{2, 2}, {7, 2.5}}
	for i, a := range c.approximations {
		style := draw.LineStyle{Color: []color.Color{grey, purple}[i%2], Width: 0.9, Dashes: dashes[i%2]}
		p.label(a.name, p.line(scaled(curve(a), factor), style))
	}
}

// approximationNotes returns a sentence for each reason why a curve is missing, with the first scenario that has it.
func approximationNotes(all []*scenario) (sentences string) {
	var said []string
	for _, c := range all {
		if c.approximationNote != "" && !slices.Contains(said, c.approximationNote) {
			said = append(said, c.approximationNote)
			sentences += " For " + c.Name + ", " + c.approximationNote + "."
		}
	}
	return sentences
}
