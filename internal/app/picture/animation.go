package picture

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/runs/family/continuous"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// An animation's frames, in pixels and hundredths of a second.
const (
	steps                = 100
	side, above, beneath = 600, 30, 64
	margin               = 14
	frameTime, lastTime  = 10, 150
)

var (
	ink       = color.NRGBA{28, 36, 48, 255}
	edgeColor = color.NRGBA{218, 222, 229, 255}
)

// animation draws one frame after another.
type animation struct {
	run      *playback.Player
	view     *View
	layout   layout
	reach    float64 // of the layout; it follows that slowly, so that the picture does not jump
	edges    [][2]int32
	contacts *Contacts
	notes    []string
}

// WriteGIF animates a run from one time to another.
func WriteGIF(ctx context.Context, w io.Writer, open Opener, from, to float64) error {
	view, err := NewView(ctx, open)
	if err != nil {
		return err
	}
	run, done, err := open()
	if err != nil {
		return err
	}
	defer done()

	a, colours := animation{run: run, view: view}, newQuantiser(run.Scenario.About)
	a.contacts, err = NewContacts(run.Scenario, run.Number, view, cmp.Or(to-from, run.Scenario.Until))
	if err != nil {
		return err
	}

	var movie gif.GIF
	for step := 0; step <= steps && (step == 0 || to > from); step++ {
		if err := run.PlayTo(ctx, frameAt(from, to, step), nil); err != nil {
			return err
		}
		a.arrange()
		movie.Image, movie.Delay = append(movie.Image, colours.reduce(a.draw())), append(movie.Delay, frameTime)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	movie.Delay[len(movie.Delay)-1] = lastTime
	return gif.EncodeAll(w, &movie)
}

// frameAt returns a frame's time, with few enough digits to be shown in full.
func frameAt(from, to float64, step int) float64 {
	switch step {
	case 0:
		return from
	case steps:
		return to
	}
	scale := math.Pow(10, 1-math.Floor(math.Log10((to-from)/steps)))
	return math.Round((from+(to-from)*float64(step)/steps)*scale) / scale
}

func (a *animation) arrange() {
	first := a.edges == nil
	if !first && !a.run.Network.Moves() {
		return
	}
	var note string
	a.edges, note = a.view.Edges(a.run)
	a.notes = slices.DeleteFunc(append(slices.Clone(a.view.Notes), note, a.contacts.Note()), func(note string) bool { return note == "" })
	switch {
	case a.view.Columns > 0:
	case first:
		a.layout = newLayout(a.view.Members)
		a.layout.relax(a.edges, 250, math.Sqrt(float64(a.view.Members))/4)
		a.reach = a.layout.reach()
	default:
		a.layout.relax(a.edges, 12, a.reach/40)
		a.reach = max(a.layout.reach(), 0.98*a.reach)
	}
}

func (a *animation) draw() *image.RGBA {
	raster := vgimg.NewWith(vgimg.UseWH(side, above+side+beneath), vgimg.UseDPI(72))
	pixels, c := raster.Image().(*image.RGBA), draw.New(raster)
	if a.view.Columns > 0 {
		a.drawGrid(c, pixels)
	} else {
		a.drawNetwork(c, pixels)
	}
	outsiders := a.view.Nodes[a.view.Members:]
	for i, node := range outsiders {
		a.drawNode(c, node, vg.Point{X: side * (vg.Length(i) + 0.5) / vg.Length(len(outsiders)), Y: beneath}, 4)
	}
	a.drawWords(c)
	return pixels
}

func (a *animation) drawGrid(c draw.Canvas, pixels *image.RGBA) {
	columns := a.view.Columns
	rows := a.view.Members / columns
	cell := (side - margin) / max(rows, columns)
	left, top := (side-cell*columns)/2, above+(side-cell*rows)/2

	var zealots []int // by their positions
	for i, node := range a.view.Nodes[:a.view.Members] {
		isZealot := a.run.Held[node] != engine.None
		if isZealot {
			zealots = append(zealots, i)
		}
		for y := range cell {
			for x := range cell {
				shade, isRim := a.colour(int(a.run.Opinion[node])), min(x, y, cell-1-x, cell-1-y) <= cell/8
				if isZealot && (isRim || cell < 4) {
					shade = ink
				}
				pixels.SetRGBA(left+i%columns*cell+x, top+i/columns*cell+y, color.RGBA(shade))
			}
		}
	}

	// A few zealots would be lost among tiny cells, so they get the mark that they have on the page.
	const leastMark, mostCovered = 6, 0.03
	if cell >= leastMark || float64(len(zealots)*leastMark*leastMark) >= mostCovered*float64(rows*columns*cell*cell) {
		return
	}
	for _, i := range zealots {
		x, y := left+i%columns*cell+cell/2, top+i/columns*cell+cell/2
		a.drawNode(c, a.view.Nodes[i], vg.Point{X: vg.Length(x), Y: vg.Length(pixels.Rect.Dy() - y)}, leastMark/2-1)
	}
}

func (a *animation) drawNetwork(c draw.Canvas, pixels *image.RGBA) {
	at := func(i int32) vg.Point {
		scale := (side/2 - margin) / a.reach
		return vg.Point{X: vg.Length(side/2 + scale*a.layout[i].X), Y: vg.Length(beneath + side/2 + scale*a.layout[i].Y)}
	}
	for _, e := range a.edges {
		drawEdge(pixels, at(e[0]), at(e[1]), edgeColor)
	}
	for _, e := range a.contacts.At(a.run.T) {
		for _, shift := range []vg.Point{{}, {X: 1}, {Y: 1}} {
			drawEdge(pixels, at(e[0]).Add(shift), at(e[1]).Add(shift), ink)
		}
	}
	radius := vg.Length(max(2.5, min(9, side/math.Sqrt(float64(a.view.Members))/7)))
	for i, node := range a.view.Nodes[:a.view.Members] {
		a.drawNode(c, node, at(int32(i)), radius)
	}
}

// drawEdge sets the pixels itself, as the canvas takes over a second for the edges of one large frame.
func drawEdge(pixels *image.RGBA, from, to vg.Point, shade color.NRGBA) {
	way := to.Sub(from)
	length := max(math.Abs(float64(way.X)), math.Abs(float64(way.Y)), 1)
	for step := 0.0; step <= length; step++ {
		at := from.Add(way.Scale(vg.Length(step / length)))
		pixels.SetRGBA(int(at.X), pixels.Rect.Dy()-1-int(at.Y), color.RGBA(shade))
	}
}

func (a *animation) drawNode(c draw.Canvas, node int32, at vg.Point, radius vg.Length) {
	opinion, held := int(a.run.Opinion[node]), int(a.run.Held[node])
	switch {
	case opinion == engine.None:
	case held == engine.None:
		dot(c, at, radius, a.colour(opinion))
	default: // the square keeps the colour that the zealot holds to
		square(c, at, radius+1, ink)
		square(c, at, radius, a.colour(held))
		dot(c, at, radius*0.7, a.colour(opinion))
	}
}

func (a *animation) colour(opinion int) color.NRGBA {
	return family.Of(a.run.Scenario.About).Colour(float64(opinion))
}

func dot(c draw.Canvas, at vg.Point, radius vg.Length, shade color.Color) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: shade, Radius: radius, Shape: draw.CircleGlyph{}}, at)
}

func square(c draw.Canvas, at vg.Point, half vg.Length, shade color.Color) {
	c.SetColor(shade)
	c.Fill(vg.Rectangle{Min: at.Sub(vg.Point{X: half, Y: half}), Max: at.Add(vg.Point{X: half, Y: half})}.Path())
}

func (a *animation) drawWords(c draw.Canvas) {
	style := text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: 15}, Handler: plot.DefaultTextHandler}
	r := a.run
	clock := fmt.Sprintf("%.10g", r.T)
	standing := fmt.Sprint("N1 = ", r.N1)
	if r.Position != nil {
		standing = fmt.Sprintf("mean = %.3g", new(continuous.Gauge).MeasurePlayed(r).Mean)
	}
	c.FillText(style, vg.Point{X: margin, Y: beneath + side + 6}, fmt.Sprintf("t = %s   %s", clock, standing))
	title := style
	title.XAlign = draw.XRight
	c.FillText(title, vg.Point{X: side - margin, Y: beneath + side + 6}, fmt.Sprintf("%.40s, run %d", r.Scenario.Name, r.Number))

	style.Font.Size = 12
	const keyed, keyHeight = 6, beneath - 22
	x := vg.Length(margin)
	entry := func(label string) {
		c.FillText(style, vg.Point{X: x + 14, Y: keyHeight - 2}, label)
		x += 26 + style.Width(label)
	}
	for opinion := range min(r.Scenario.About.Opinions, keyed) {
		dot(c, vg.Point{X: x + 5, Y: keyHeight + 4}, 5, a.colour(opinion))
		entry(fmt.Sprint("opinion ", opinion))
	}
	if scale := r.Scenario.About.Continuous; scale != nil {
		x = a.drawScale(c, style, vg.Point{X: x, Y: keyHeight - 2}, scale)
	}
	if slices.Max(r.Held) != engine.None {
		square(c, vg.Point{X: x + 5, Y: keyHeight + 4}, 5, ink)
		square(c, vg.Point{X: x + 5, Y: keyHeight + 4}, 3.5, color.White)
		entry("zealot")
	}
	style.Font.Size = 11
	for i, note := range a.notes {
		c.FillText(style, vg.Point{X: margin, Y: vg.Length(keyHeight - 16 - 12*i)}, note)
	}
}

// drawScale draws the colours of continuous opinions between the ends of their range, and returns where the next entry can begin.
func (a *animation) drawScale(c draw.Canvas, style text.Style, at vg.Point, scale *config.Continuous) vg.Length {
	const shadeWidth, height, gap = 2, 12, 6
	low, high := fmt.Sprintf("opinion %g", scale.Low), fmt.Sprintf("%g", scale.High)
	c.FillText(style, at, low)
	at.X = vg.Length(math.Ceil(float64(at.X + style.Width(low) + gap)))
	for hundredths := range 101 {
		c.SetColor(a.colour(hundredths))
		c.Fill(vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: shadeWidth, Y: height})}.Path())
		at.X += shadeWidth
	}
	at.X += gap
	c.FillText(style, at, high)
	return at.X + style.Width(high) + 3*gap
}
