package report

import (
	"bytes"
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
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
}

type panel struct {
	*plot.Plot
	inset *panel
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
	p.Title.Text, p.Title.Padding, p.X.Label.Text, p.Y.Label.Text = title, 3, x, y
	p.Title.TextStyle.Font = sans(9.5)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(9), sans(8), 3
		axis.Padding, axis.Tick.Length, axis.Tick.Marker = 3, 3, ticks{most: 6}
	}
	return &panel{Plot: p}
}

// ticks are round numbers, without exponents.
type ticks struct {
	most  float64
	whole bool // of a count
}

func (t ticks) Ticks(low, high float64) (marks []plot.Tick) {
	power := math.Pow(10, math.Floor(math.Log10((high-low)/t.most)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if (high-low)/(m*power) <= t.most {
			step = m * power
		}
	}
	if t.whole {
		step, low = max(step, 1), max(low, 0)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(low/step - 1e-9); i*step <= high+step*1e-9 && len(marks) < 20; i++ {
		marks = append(marks, plot.Tick{Value: min(max(i*step, low), high), Label: strconv.FormatFloat(i*step+0, 'f', decimals, 64)})
	}
	return marks
}

func (p *panel) label(name string, marks ...plot.Thumbnailer) {
	if name != "" && !slices.ContainsFunc(p.key, func(e entry) bool { return e.label == name }) {
		p.key = append(p.key, entry{name, marks})
	}
}

func (p *panel) line(points plotter.XYs, style draw.LineStyle) *plotter.Line {
	l := &plotter.Line{XYs: points, LineStyle: style}
	if len(points) > 0 {
		p.Add(l)
	}
	return l
}

func seriesStyle(i int) draw.LineStyle {
	return draw.LineStyle{Color: colours[i%mostSeries], Width: 1.1, Dashes: dashes[i%mostSeries]}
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

// band tints the area between two curves.
func (p *panel) band(series int, opacity uint8, lower, upper plotter.XYs) *plotter.Polygon {
	back := slices.Clone(lower)
	slices.Reverse(back)
	tint := colours[series%mostSeries]
	tint.A = opacity
	band := &plotter.Polygon{XYs: []plotter.XYs{slices.Concat(upper, back)}, Color: tint, LineStyle: draw.LineStyle{Color: color.Transparent}}
	p.Add(band)
	return band
}

// bar draws an error bar.
func (p *panel) bar(series int, x, y, half float64) {
	if half > 0 {
		p.line(plotter.XYs{{X: x, Y: y - half}, {X: x, Y: y + half}}, draw.LineStyle{Color: colours[series%mostSeries], Width: 0.7})
	}
}

// pad widens an axis by shares of its range, so that nothing lies on the frame.
func pad(axis *plot.Axis, below, above float64) {
	span := cmp.Or(axis.Max-axis.Min, 1)
	axis.Min, axis.Max = axis.Min-below*span, axis.Max+above*span
}

// shareY gives all panels one vertical range, so that they can be compared.
func shareY(panels []*panel) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range panels {
		low, high = min(low, p.Y.Min), max(high, p.Y.Max)
	}
	for _, p := range panels {
		p.Y.Min, p.Y.Max = low, high
		pad(&p.Y, 0, 0.04)
	}
}

func (f figure) render() (svg, png []byte, err error) {
	const width = 7.2 * vg.Inch
	columns := min(len(f.panels), 3)
	if len(f.panels) == 4 {
		columns = 2
	}
	rows := (len(f.panels) + columns - 1) / columns
	height := vg.Length(rows) * cmp.Or(f.height, []vg.Length{3.6, 2.9, 2.5}[columns-1]*vg.Inch)
	vector, raster := vgsvg.New(width, height), vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(220))
	for _, canvas := range []draw.Canvas{draw.New(vector), draw.New(raster)} {
		canvas.SetColor(color.White)
		canvas.Fill(canvas.Path())
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 12, PadY: 10, PadTop: 4, PadBottom: 4, PadLeft: 4, PadRight: 8}
		keyRows := 0
		for _, p := range f.panels {
			keyRows = max(keyRows, p.layKey(tiles.At(canvas, 0, 0), false))
		}
		for i, p := range f.panels {
			p.draw(tiles.At(canvas, i%columns, i/columns), keyRows)
		}
	}
	var svgOut, pngOut bytes.Buffer
	_, err1 := vector.WriteTo(&svgOut)
	_, err2 := vgimg.PngCanvas{Canvas: raster}.WriteTo(&pngOut)
	// Arial and Helvetica have Liberation Sans's widths, so the layout holds where that font is absent.
	svg = bytes.ReplaceAll(svgOut.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:'Liberation Sans',Arial,Helvetica,sans-serif"))
	return svg, pngOut.Bytes(), cmp.Or(err1, err2)
}

const keyRowHeight = 11

// layKey flows the key along the foot of c, where it covers no data, and returns the rows that it takes.
func (p *panel) layKey(c draw.Canvas, paint bool) (rows int) {
	const markWidth, gap = 15, 9
	style := text.Style{Color: color.Black, Font: sans(8), Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
	left := c.Min.X + 14
	x := c.Max.X
	for _, e := range p.key {
		label := fitted(style, e.label, c.Max.X-left-markWidth-3)
		if x+markWidth+3+style.Width(label) > c.Max.X {
			x, rows = left, rows+1
		}
		if top := c.Max.Y - vg.Length(rows-1)*keyRowHeight; paint {
			box := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: vg.Point{X: x, Y: top - 9}, Max: vg.Point{X: x + markWidth, Y: top - 2}}}
			for _, mark := range e.marks {
				mark.Thumbnail(&box)
			}
			c.FillText(style, vg.Point{X: x + markWidth + 3, Y: top - 4.5}, label)
		}
		x += markWidth + 3 + style.Width(label) + gap
	}
	return rows
}

// fitted cuts the middle out of a text that is too wide.
func fitted(style text.Style, s string, width vg.Length) string {
	for runes, keep := []rune(s), len([]rune(s))/2; style.Width(s) > width && keep > 1; keep-- {
		s = string(runes[:keep-1]) + "…" + string(runes[len(runes)-keep:])
	}
	return s
}

func (p *panel) draw(c draw.Canvas, keyRows int) {
	key := c
	key.Max.Y = c.Min.Y + vg.Length(keyRows)*keyRowHeight
	c.Min.Y = key.Max.Y + 2
	p.layKey(key, true)
	p.Title.Text = fitted(p.Title.TextStyle, p.Title.Text, c.Size().X)
	p.Draw(c)
	if p.inset != nil {
		data := p.DataCanvas(c)
		size := data.Size()
		p.inset.Draw(draw.Crop(data, 0.42*size.X, 0, 0.01*size.Y, -0.5*size.Y))
	}
}
