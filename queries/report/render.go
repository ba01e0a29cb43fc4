package report

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// A figure is as wide as a journal's page, or for a small screen as one of its columns.
const pageWidth, columnWidth = 7.2 * vg.Inch, 3.5 * vg.Inch

// The kinds of file, by their endings.
const svgFile, pngFile, pdfFile = ".svg", ".png", ".pdf"

var keyStyle = text.Style{Color: color.Black, Font: sans(8), Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}

const keyRowHeight = 11

// sheet is a figure that is laid out for a width.
type sheet struct {
	figure
	columns, rows int
	width, height vg.Length
	titles        []string
	sharedKey     []entry // of all panels, if their marks mean the same in each
	keyRows       int
}

func (f figure) layOut(width vg.Length) sheet {
	s := sheet{figure: f, width: width, columns: cmp.Or(f.columns, min(len(f.panels), 3))}
	switch {
	case width == columnWidth:
		s.columns = 1
	case len(f.panels) == 4 && f.columns == 0:
		s.columns = 2
	}
	s.rows = (len(f.panels) + s.columns - 1) / s.columns
	panelWidth := width/vg.Length(s.columns) - 12
	s.titles = f.fitTitles(panelWidth)
	titleLines := 0
	for _, title := range s.titles {
		titleLines = max(titleLines, strings.Count(title, "\n"))
	}
	s.height = vg.Length(s.rows) * (cmp.Or(f.height, min(3.5*vg.Inch, 0.4*panelWidth+1.35*vg.Inch)) + vg.Length(11*titleLines))

	s.sharedKey = f.commonKey()
	if s.sharedKey != nil {
		s.keyRows = layKey(s.sharedKey, width-12, nil)
		s.height += vg.Length(s.keyRows) * keyRowHeight
		return s
	}
	for _, p := range f.panels {
		s.keyRows = max(s.keyRows, layKey(p.key, panelWidth, nil))
	}
	s.height += vg.Length(s.rows*s.keyRows) * keyRowHeight
	return s
}

// commonKey joins the panels' keys, unless two of them use one mark for different things or different marks for one.
func (f figure) commonKey() (key []entry) {
	for _, p := range f.panels {
		for _, e := range p.key {
			i := slices.IndexFunc(key, func(known entry) bool { return known.label == e.label || known.look() == e.look() })
			if i < 0 {
				key = append(key, e)
			} else if key[i].label != e.label || key[i].look() != e.look() {
				return nil
			}
		}
	}
	return key
}

// look tells an entry's marks from others.
func (e entry) look() (look string) {
	for _, mark := range e.marks {
		switch mark := mark.(type) {
		case *plotter.Line:
			look += fmt.Sprint(mark.Color, mark.Dashes, mark.FillColor)
		case *plotter.Scatter:
			look += fmt.Sprintf("%v %T", mark.Color, mark.Shape)
		case *plotter.Polygon:
			look += fmt.Sprint(mark.Color)
		}
	}
	return look
}

// kindOf returns the kind of file that a name ends in, or "".
func kindOf(name string) string {
	if ending := strings.ToLower(filepath.Ext(name)); slices.Contains([]string{svgFile, pngFile, pdfFile}, ending) {
		return ending
	}
	return ""
}

// CheckFigurePath fails unless a path ends as a figure's file does.
func CheckFigurePath(path string) error {
	if kindOf(path) == "" {
		return problem.New("the format of %s is not known from its ending; end it in .svg, .png or .pdf", path)
	}
	return nil
}

// save takes a name that has a kind.
func (f figure) save(name string) error {
	content, err := f.render(kindOf(name), pageWidth)
	if err != nil {
		return err
	}
	return disk.CommitPath(name, disk.Bytes(content))
}

// render returns the figure as a file of one of the kinds.
func (f figure) render(kind string, width vg.Length) ([]byte, error) {
	s := f.layOut(width)
	var canvas vg.CanvasWriterTo
	switch kind {
	case svgFile:
		canvas = vgsvg.New(s.width, s.height)
	case pngFile:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(s.width, s.height), vgimg.UseDPI(220))}
	default:
		canvas = newPDF(s.width, s.height)
	}
	s.paint(draw.New(canvas))
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil || kind != svgFile {
		return out.Bytes(), err
	}
	// Arial and Helvetica have Liberation Sans's widths, so the layout holds where that font is absent.
	const family, families = `"font-family:Liberation Sans`, `"font-family:'Liberation Sans',Arial,Helvetica,sans-serif`
	return bytes.ReplaceAll(out.Bytes(), []byte(family), []byte(families)), nil
}

func (s sheet) paint(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, 4, -8, 4, -4)
	if s.sharedKey != nil {
		c = s.paintKey(c, s.sharedKey)
	}
	tiles := draw.Tiles{Rows: s.rows, Cols: s.columns, PadX: 12, PadY: 8}
	for i, p := range s.panels {
		tile := tiles.At(c, i%s.columns, i/s.columns)
		if s.sharedKey == nil {
			tile = s.paintKey(tile, p.key)
		}
		if s.isStacked {
			tile.Min.X += s.widestMargin(tile) - p.margin(tile)
		}
		titled := *p.Plot
		titled.Title.Text = s.titles[i]
		if usual, ok := titled.X.Tick.Marker.(ticks); ok { // as many as have room
			usual.most = min(usual.most, float64(tile.Size().X/32))
			titled.X.Tick.Marker = usual
		}
		if p.scale != nil {
			const scaleWidth = 52
			whole := tile
			tile.Max.X -= scaleWidth + 4
			data := titled.DataCanvas(tile)
			p.scale.Draw(draw.Crop(whole, whole.Size().X-scaleWidth, 0, data.Min.Y-whole.Min.Y-3, data.Max.Y-whole.Max.Y))
		}
		titled.Draw(tile)
	}
}

// margin returns the room that the vertical axis takes.
func (p *panel) margin(tile draw.Canvas) vg.Length { return p.DataCanvas(tile).Min.X - tile.Min.X }

func (s sheet) widestMargin(tile draw.Canvas) (widest vg.Length) {
	for _, p := range s.panels {
		widest = max(widest, p.margin(tile))
	}
	return widest
}

// paintKey sets a key along the foot of c, where it covers no data, and returns the rest of c.
func (s sheet) paintKey(c draw.Canvas, key []entry) draw.Canvas {
	top := c.Min.Y + vg.Length(s.keyRows)*keyRowHeight
	layKey(key, c.Size().X, func(e entry, label string, at vg.Point) {
		at = at.Add(vg.Point{X: c.Min.X, Y: top})
		box := c
		box.Rectangle = vg.Rectangle{Min: at.Add(vg.Point{Y: -9}), Max: at.Add(vg.Point{X: markWidth, Y: -2})}
		for _, mark := range e.marks {
			mark.Thumbnail(&box)
		}
		c.FillText(keyStyle, at.Add(vg.Point{X: markWidth + 3, Y: -4.5}), label)
	})
	c.Min.Y = top + 2
	return c
}

const markWidth = 15

// layKey flows a key into a width, and returns the rows that it takes. paint, if not nil, gets each entry's upper left corner.
func layKey(key []entry, width vg.Length, paint func(e entry, label string, at vg.Point)) (rows int) {
	const indent, gap = 14, 6
	const fallbackWidth = 1.15 // of the font that shows an SVG where none like Arial is installed
	labels := make([]string, len(key))
	for i, e := range key {
		labels[i] = e.label
	}
	x := width
	for i, label := range shortened(keyStyle, labels, (width-indent-markWidth-3)/fallbackWidth) {
		needed := markWidth + 3 + fallbackWidth*keyStyle.Width(label)
		if x+needed > width {
			x, rows = indent, rows+1
		}
		if paint != nil {
			paint(key[i], label, vg.Point{X: x, Y: -vg.Length(rows-1) * keyRowHeight})
		}
		x += needed + gap
	}
	return rows
}
