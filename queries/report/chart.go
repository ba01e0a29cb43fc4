package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/plot"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/queries"
)

// Chart says how to draw the result of a query. Its texts name columns, apart from Title.
type Chart struct {
	X, Y  string
	By    string // one line for each of its values, or with Heat one map; the default is scenario, where X repeats without it
	Error string // half the length of each point's bar
	Heat  string // draws a map of this over X and Y, in place of lines

	Title      string
	LogX, LogY bool
}

const mostLines = 40

// Write draws the rows into a file that ends in .svg, .png or .pdf.
func (c Chart) Write(result *queries.Result, path string) error {
	if err := CheckFigurePath(path); err != nil {
		return err
	}
	if c.Heat != "" && (c.Error != "" || c.LogX || c.LogY) {
		return problem.New("a map has neither error bars nor logarithmic axes; leave out --heat, or those")
	}
	t, err := c.read(result)
	if err != nil {
		return err
	}
	draw := t.lines
	if c.Heat != "" {
		draw = t.maps
	}
	f, err := draw()
	if err != nil {
		return err
	}
	return f.save(path)
}

func (t chartRows) nothingToDraw(columns ...string) error {
	return problem.New("no row of the result has a value in each of %s; check the query", strings.Join(columns, ", "))
}

func (t chartRows) lines() (figure, error) {
	if len(t.groups) > mostLines {
		return figure{}, problem.New("%s has %d values, and a chart has room for %d lines; choose some with --scenario or in SQL",
			t.By, len(t.groups), mostLines)
	}
	p := newPanel(t.Title, t.X, t.Y)
	for i, rows := range t.groups {
		s := series{name: t.names[i], apart: t.x.texts != nil}
		for _, row := range rows {
			s.values = append(s.values, estimate{t.x.numbers[row], t.y.numbers[row], t.half.numbers[row]})
		}
		p.drawSeries(s, styleAmong(i, len(t.groups)))
	}
	if p.X.Min > p.X.Max {
		return figure{}, t.nothingToDraw(t.X, t.Y)
	}
	if err := cmp.Or(scale(&p.X, t.X, t.LogX && t.x.texts == nil), scale(&p.Y, t.Y, t.LogY)); err != nil {
		return figure{}, err
	}
	nameTicks(&p.X, t.x.texts, nil, true)
	return figure{panels: []*panel{p}}, nil
}

func scale(axis *plot.Axis, column string, logarithmic bool) error {
	switch {
	case !logarithmic:
		pad(axis, 0.02, 0.02)
	case axis.Min <= 0:
		return problem.New("%s reaches down to %g, which a logarithmic axis cannot show; leave such rows out in SQL", column, axis.Min)
	default:
		useLog(axis)
	}
	return nil
}

// nameTicks labels an axis of texts. On a map, numbers are those of the texts that it has.
func nameTicks(axis *plot.Axis, texts []string, numbers []float64, maySlant bool) {
	if texts == nil {
		return
	}
	if numbers != nil {
		all := texts
		texts = nil
		for _, number := range numbers {
			texts = append(texts, all[int(number)])
		}
	}
	axis.Tick.Marker = namedTicks(shortened(axis.Tick.Label, texts, 80), 30)
	axis.Min, axis.Max = -0.5, float64(len(texts))-0.5
	if maySlant && axis.Tick.Label.Width(strings.Join(texts, "  ")) > columnWidth {
		axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/4, -1, -0.5
	}
}

func (t chartRows) maps() (f figure, err error) {
	if len(t.groups) > mostPanels {
		return f, problem.New("%s has %d values, and a figure has room for %d maps; choose some with --scenario or in SQL",
			t.By, len(t.groups), mostPanels)
	}
	var cells [][]cell
	for i, rows := range t.groups {
		if t.repeats(rows) {
			return f, problem.New("several rows have the same %s and %s; tell them apart with --by, or average them in SQL", t.X, t.Y)
		}
		var own []cell
		for _, row := range rows {
			if c := (cell{t.x.numbers[row], t.y.numbers[row], t.heat.numbers[row]}); !math.IsNaN(c.x + c.y + c.value) {
				own = append(own, c)
			}
		}
		if own != nil {
			cells = append(cells, own)
			f.panels = append(f.panels, newPanel(strings.Trim(fmt.Sprintf("%s, %s", t.Title, t.names[i]), ", "), t.X, t.Y))
		}
	}
	if cells == nil {
		return f, t.nothingToDraw(t.X, t.Y, t.Heat)
	}
	drawMaps(f.panels, cells, t.Heat)
	for i, p := range f.panels {
		nameTicks(&p.X, t.x.texts, distinct(cells[i], func(c cell) float64 { return c.x }), true)
		nameTicks(&p.Y, t.y.texts, distinct(cells[i], func(c cell) float64 { return c.y }), false)
	}
	f.columns = min(len(f.panels), 2)
	return f, nil
}
