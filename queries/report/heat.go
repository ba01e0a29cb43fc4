package report

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/internal/runs/family"
)

// shadeAt takes a share of a scale that runs from dark to light, and so keeps its order in grey and for colour-blind readers.
func shadeAt(share float64) color.NRGBA { return family.Continuous.Colour(100 * share) }

// cell is a value of a map.
type cell struct{ x, y, value float64 }

// heatMap gives each distinct x a column and each distinct y a row, all of one size. A cell without a value stays white.
type heatMap struct {
	cells     []cell
	xs, ys    []float64
	low, high float64
}

func distinct(cells []cell, of func(cell) float64) (values []float64) {
	for _, c := range cells {
		values = append(values, of(c))
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// drawMaps fills each panel with its cells, on one scale for all.
func drawMaps(panels []*panel, cells [][]cell, label string) {
	all := slices.DeleteFunc(slices.Concat(cells...), func(c cell) bool { return math.IsNaN(c.value) })
	values := distinct(all, func(c cell) float64 { return c.value })
	low, high := values[0], values[len(values)-1]
	if low == high {
		low, high = low-0.5, high+0.5
	}
	for i, p := range panels {
		m := heatMap{cells: cells[i], low: low, high: high}
		m.xs, m.ys = distinct(m.cells, func(c cell) float64 { return c.x }), distinct(m.cells, func(c cell) float64 { return c.y })
		p.Add(m)
		p.X.Tick.Marker, p.Y.Tick.Marker = namedTicks(numerals(m.xs), 12/min(len(panels), 2)), namedTicks(numerals(m.ys), 12)

		p.scale = newPanel("", "", label)
		p.scale.Add(colourBar{low: low, high: high})
		p.scale.HideX()
	}
}

func numerals(values []float64) (names []string) {
	for _, value := range values {
		names = append(names, strconv.FormatFloat(value, 'g', 7, 64))
	}
	return names
}

// namedTicks puts names at 0, 1, 2 and so on, and leaves some out if there are more than most.
func namedTicks(names []string, most int) (marks plot.ConstantTicks) {
	for i := 0; i < len(names); i += (len(names)-1)/most + 1 {
		marks = append(marks, plot.Tick{Value: float64(i), Label: names[i]})
	}
	return marks
}

func (m heatMap) DataRange() (left, right, bottom, top float64) {
	return -0.5, float64(len(m.xs)) - 0.5, -0.5, float64(len(m.ys)) - 0.5
}

func (m heatMap) Plot(c draw.Canvas, p *plot.Plot) {
	for _, cell := range m.cells {
		if !math.IsNaN(cell.value) {
			column, _ := slices.BinarySearch(m.xs, cell.x)
			row, _ := slices.BinarySearch(m.ys, cell.y)
			corner := plotter.XY{X: float64(column) - 0.5, Y: float64(row) - 0.5}
			fillBox(c, p, corner, plotter.XY{X: corner.X + 1, Y: corner.Y + 1}, shadeAt((cell.value-m.low)/(m.high-m.low)))
		}
	}
}

// fillBox overlaps the next box a little, so that no seam shows between them.
func fillBox(c draw.Canvas, p *plot.Plot, from, to plotter.XY, shade color.Color) {
	const overlap = 0.25
	x, y := p.Transforms(&c)
	c.SetColor(shade)
	c.Fill(vg.Rectangle{Min: vg.Point{X: x(from.X), Y: y(from.Y)}, Max: vg.Point{X: x(to.X) + overlap, Y: y(to.Y) + overlap}}.Path())
}

// colourBar is a map's scale.
type colourBar struct {
	low, high float64
	reversed  bool // its high end is the dark one
}

func (b colourBar) DataRange() (left, right, bottom, top float64) { return 0, 1, b.low, b.high }

func (b colourBar) Plot(c draw.Canvas, p *plot.Plot) {
	const steps = 64
	at := func(step int) float64 { return b.low + (b.high-b.low)*float64(step)/steps }
	for step := range steps {
		share := (float64(step) + 0.5) / steps
		if b.reversed {
			share = 1 - share
		}
		fillBox(c, p, plotter.XY{Y: at(step)}, plotter.XY{X: 1, Y: at(step + 1)}, shadeAt(share))
	}
}
