package report

import (
	"fmt"
	"image/color"
	"math"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/app/picture"
)

// WriteLinks draws a setting's network before and after a plan, with each node in the colour of its mean. label names those.
func WriteLinks(path string, s theory.Setting, plan theory.LinkPlan, label string) error {
	if err := CheckFigurePath(path); err != nil {
		return err
	}
	return linksFigure(s, plan, label).save(path)
}

func linksFigure(s theory.Setting, plan theory.LinkPlan, label string) figure {
	const mostZealots = 30 // that are added to a sample
	var wanted []int32
	for _, link := range plan.Links {
		wanted = append(wanted, link.Source, link.Target)
	}
	for v, held := range s.Held {
		if held != theory.Free && len(wanted) < 2*len(plan.Links)+mostZealots {
			wanted = append(wanted, int32(v))
		}
	}
	at0, at1 := s.Scale()
	drawing := networkDrawing{still: picture.NewStill(s.Graph, wanted), setting: s, low: min(at0, at1), high: max(at0, at1)}

	before, after := drawing, drawing
	before.means, after.means, after.links = plan.Before, plan.After, plan.Links
	links := len(plan.Links)
	return figure{height: 3.3 * vg.Inch, panels: []*panel{
		before.panel(fmt.Sprintf("Before: variance %.3g", plan.Variance(0)), label),
		after.panel(fmt.Sprintf("With %s: variance %.3g", english.Plural(links, "new link", ""), plan.Variance(links)), label),
	}}
}

// networkDrawing fills a panel.
type networkDrawing struct {
	still     picture.Still
	setting   theory.Setting
	means     []float64
	low, high float64
	links     []theory.Link
}

var newLinkStyle = draw.LineStyle{Color: colours[1], Width: 1.1}

func (d networkDrawing) panel(title, label string) *panel {
	p := newPanel(title, "", "")
	p.Add(d)
	p.HideAxes()
	p.scale = newPanel("", "", label)
	p.scale.Add(colourBar{low: d.low, high: d.high})
	p.scale.HideX()

	if len(d.links) > 0 {
		name := "new link"
		if d.setting.Graph.Directed() {
			name += ", with its head at the listener"
		}
		p.label(name, &plotter.Line{LineStyle: newLinkStyle})
	}
	if len(d.setting.FreeNodes()) < len(d.means) {
		p.label("zealot", &plotter.Scatter{XYs: plotter.XYs{{}}, GlyphStyle: draw.GlyphStyle{Color: color.Black, Radius: 3, Shape: draw.SquareGlyph{}}})
	}
	if shown, all := int64(len(d.still.Nodes)), int64(len(d.means)); shown < all {
		p.label(fmt.Sprintf("%s of %s nodes, around the links and some zealots", humanize.Comma(shown), humanize.Comma(all)), blankMark{})
	}
	return p
}

// blankMark is that of a remark in a key.
type blankMark struct{}

func (blankMark) Thumbnail(*draw.Canvas) {}

func (networkDrawing) DataRange() (left, right, bottom, top float64) { return -1.05, 1.05, -1.05, 1.05 }

func (d networkDrawing) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	at := func(v int32) vg.Point { return vg.Point{X: x(d.still.Places[v].X), Y: y(d.still.Places[v].Y)} }
	radius := vg.Length(min(max(24/math.Sqrt(float64(len(d.still.Nodes))), 1), 4))

	for _, e := range d.still.Edges {
		c.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 205}, Width: radius / 8}, []vg.Point{at(e[0]), at(e[1])})
	}
	for _, v := range d.still.Nodes {
		if d.setting.Held[v] == theory.Free {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: d.colourOf(v), Radius: radius, Shape: draw.CircleGlyph{}}, at(v))
		}
	}
	for _, link := range d.links {
		d.drawLink(c, at(link.Source), at(link.Target), radius)
	}
	for _, v := range d.still.Nodes {
		if size := max(radius, 2); d.setting.Held[v] != theory.Free {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.Black, Radius: size + 1.3, Shape: draw.BoxGlyph{}}, at(v))
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: d.colourOf(v), Radius: size + 0.4, Shape: draw.BoxGlyph{}}, at(v))
		}
	}
}

func (d networkDrawing) colourOf(v int32) color.Color {
	return shadeAt(min(max((d.means[v]-d.low)/(d.high-d.low), 0), 1))
}

// drawLink stops at the rims of its nodes.
func (d networkDrawing) drawLink(c draw.Canvas, from, to vg.Point, radius vg.Length) {
	const head = 5
	way := to.Sub(from)
	way = way.Scale(1 / vg.Length(math.Hypot(float64(way.X), float64(way.Y))+1e-9))
	from, to = from.Add(way.Scale(radius)), to.Sub(way.Scale(radius))
	c.StrokeLines(newLinkStyle, []vg.Point{from, to})
	if d.setting.Graph.Directed() {
		back, aside := to.Sub(way.Scale(head)), vg.Point{X: -way.Y, Y: way.X}.Scale(head/2.5)
		c.FillPolygon(newLinkStyle.Color, []vg.Point{to, back.Add(aside), back.Sub(aside)})
	}
}
