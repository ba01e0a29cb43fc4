package report

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/internal/base/output"
)

// Okabe and Ito's colours, which colour-blind readers can tell apart. Each series also has its own dashes and marker.
var (
	colours = []color.NRGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
	dashes  = [][]vg.Length{nil, {5, 1.5}, {1.5, 1.5}, {6, 1.5, 1.5, 1.5}, {3, 3}, {8, 3}}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.BoxGlyph{}, draw.TriangleGlyph{}}
	grey    = color.Gray{Y: 90}
)

const mostSeries, mostPanels = 6, 12

// figure is a grid of panels, as wide as a journal's page.
type figure struct {
	name, title, caption string
	panels               []*panel
	height               vg.Length // of a panel; 0 for the usual
	columns              int       // 0 for what suits their number
	isStacked            bool      // the panels of a column share their horizontal axis, which must begin at the same place
}

type panel struct {
	*plot.Plot
	scale *panel // the bar of colours beside a map
	key   []entry
}

type entry struct {
	label string
	marks []plot.Thumbnailer
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPanel(title, x, y string) *panel {
	p := plot.New()
	p.Title.Text, p.Title.Padding, p.X.Label.Text, p.Y.Label.Text = plainText(title), 3, plainText(x), plainText(y)
	p.Title.TextStyle.Font = sans(9.5)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(9), sans(8), 3
		axis.Padding, axis.Tick.Length, axis.Tick.Marker = 3, 3, ticks{most: 6}
	}
	return &panel{Plot: p}
}

// isBlank reports whether a mark has too few points to be seen. A line without any stands for others of its style.
func isBlank(mark plot.Thumbnailer) bool {
	switch mark := mark.(type) {
	case *plotter.Line:
		return mark == nil || len(mark.XYs) == 1
	case *plotter.Scatter:
		return len(mark.XYs) == 0
	}
	return false
}

// plainText keeps a user's text on one line, and within what SVG can hold.
func plainText(text string) string {
	return output.Printable(strings.Join(strings.Fields(strings.NewReplacer("\uFFFE", "", "\uFFFF", "").Replace(text)), " "))
}

// label enters marks in the key, unless none of them is drawn.
func (p *panel) label(name string, marks ...plot.Thumbnailer) {
	marks = slices.DeleteFunc(marks, isBlank)
	if name != "" && len(marks) > 0 && !slices.ContainsFunc(p.key, func(e entry) bool { return e.label == name }) {
		p.key = append(p.key, entry{plainText(name), marks})
	}
}

// line returns nil if there are no points.
func (p *panel) line(points plotter.XYs, style draw.LineStyle) *plotter.Line {
	if len(points) == 0 {
		return nil
	}
	l := &plotter.Line{XYs: points, LineStyle: style}
	p.Add(l)
	return l
}

func seriesStyle(i int) draw.LineStyle { return styleAmong(i, 1).LineStyle }

// style is how one series is drawn.
type style struct {
	draw.LineStyle
	marker draw.GlyphDrawer
}

// styleAmong returns the style of one of so many series. More than have colours of their own run through a scale, in their order.
func styleAmong(i, count int) style {
	s := style{draw.LineStyle{Color: colours[i%mostSeries], Width: 1.1, Dashes: dashes[i%mostSeries]}, markers[i%mostSeries]}
	if count > mostSeries {
		s.Color, s.Dashes = shadeAt(0.9*float64(i)/float64(count-1)), nil
	}
	return s
}

var theoryStyle = draw.LineStyle{Color: color.Black, Width: 0.6, Dashes: []vg.Length{4, 2.5}}

func (p *panel) points(series int, points plotter.XYs) *plotter.Scatter {
	s := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colours[series%mostSeries], Radius: 2.3, Shape: markers[series%mostSeries]}}
	if len(points) > 60 {
		s.Radius = 1.4
	}
	p.Add(s)
	return s
}

// bar draws an error bar.
func (p *panel) bar(series int, x, y, half float64) {
	if half > 0 {
		p.line(plotter.XYs{{X: x, Y: y - half}, {X: x, Y: y + half}}, draw.LineStyle{Color: colours[series%mostSeries], Width: 0.7})
	}
}
