package report

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// faintest is the decimal logarithm of the least share that a map of the density tells from smaller ones.
const faintest = -3

// densityFigures draws the query density as a map, for the scenarios that have kept some moves.
func (q *inquiry) densityFigures(a arrangement) []figure {
	having := those(a.shown(), (*scenario).hasEvents)
	cells := map[*scenario][]cell{}
	q.each(having, q.options, "density", func(c *scenario, row []any) {
		if t := number(row[1]); t <= c.plotEnd() {
			cells[c] = append(cells[c], cell{x: t, y: number(row[2]), value: number(row[3])})
		}
	})
	if q.err != nil || len(having) == 0 {
		return nil
	}

	f := figure{name: "density", title: "The density of opinions over time", columns: min(len(having), 2)}
	f.caption = fmt.Sprintf("The share of the nodes in each fiftieth of the range, in %s together, on a logarithmic scale. "+
		"Where there is none, the map is white.", describeKept(having))
	f.caption += arrangement{groups: [][]*scenario{having}, total: a.total}.remark()
	for _, c := range having {
		p := newPanel(c.title(), timeLabel, "Opinion")
		p.Add(newDensityMap(c, cells[c]))
		markInterventions(p, []*scenario{c})

		p.scale = newPanel("", "", "Share of the nodes")
		p.scale.Add(colourBar{low: faintest, high: 0, reversed: true})
		p.scale.Y.Tick.Marker = plot.ConstantTicks{{Value: -3, Label: "0.001"}, {Value: -2, Label: "0.01"}, {Value: -1, Label: "0.1"}, {Label: "1"}}
		p.scale.HideX()
		f.panels = append(f.panels, p)
	}
	return []figure{f}
}

// densityMap draws its cells as one image. As boxes, so many would make a file of megabytes.
type densityMap struct {
	*plotter.Image
	cells  []cell
	pixels *image.NRGBA
}

// newDensityMap takes the cells in the query's order.
func newDensityMap(c *scenario, cells []cell) densityMap {
	const height = 400 // in pixels, so that a viewer's smoothing does not blur the bins
	times, bins := distinct(cells, func(c cell) float64 { return c.x }), len(distinct(cells, func(c cell) float64 { return c.y }))
	pixels := image.NewNRGBA(image.Rect(0, 0, max(len(times), height), height))
	for x := range pixels.Rect.Dx() {
		for y := range height {
			shade := color.NRGBA{255, 255, 255, 255}
			if share := cells[x*len(times)/pixels.Rect.Dx()*bins+(height-1-y)*bins/height].value; share > 0 {
				shade = shadeAt(math.Log10(share) / faintest)
			}
			pixels.SetNRGBA(x, y, shade)
		}
	}
	end := times[len(times)-1]
	if end == 0 { // nothing has moved
		end = 1
	}
	return densityMap{Image: plotter.NewImage(pixels, 0, c.About.Continuous.Low, end, c.About.Continuous.High), cells: cells, pixels: pixels}
}

// clusterFigures draws the final clusters against a swept value, which is the bifurcation diagram.
func (q *inquiry) clusterFigures(all []*scenario) []figure {
	const mostRuns, mostScenarios, leastShare = 20, 200, 0.001
	axes := numericPaths(all)
	if len(axes) == 0 || parametersOf(all) != nil {
		return nil
	}
	axis := axes[0]
	f := figure{name: "clusters", title: "The final clusters against " + axis}
	f.caption = fmt.Sprintf("A disc for each cluster at the end of each of the first %d runs. Its area shows its share of the nodes.", mostRuns)

	groups := groupBy(all, func(c *scenario) string { return c.title(axis) })
	if len(groups) > mostPanels {
		f.caption += fmt.Sprintf(" Shown are %d of %d settings.", mostPanels, len(groups))
	}
	query := fmt.Sprintf("select scenario, opinion, size / n from clusters join scenarios using (scenario) "+
		"where run < %d and size >= %g * n order by size", mostRuns, leastShare)
	for _, group := range sampled(groups, mostPanels) {
		p := newPanel(group[0].title(axis), group[0].nameOf(axis), "Opinion")
		discs := &plotter.Scatter{}
		var shares []float64
		q.each(sampled(group, mostScenarios), q.options, query, func(c *scenario, row []any) {
			discs.XYs = append(discs.XYs, plotter.XY{X: number(c.Swept[axis]), Y: number(row[1])})
			shares = append(shares, number(row[2]))
		})
		discs.GlyphStyleFunc = func(i int) draw.GlyphStyle {
			shade := colours[0]
			shade.A = 110
			return draw.GlyphStyle{Color: shade, Radius: vg.Length(max(4*math.Sqrt(shares[i]), 0.45)), Shape: draw.CircleGlyph{}}
		}
		p.Add(discs)
		pad(&p.X, 0.02, 0.02)
		group[0].spanRange(p)
		f.panels = append(f.panels, p)
	}
	return []figure{f}
}
