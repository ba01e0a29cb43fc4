package report

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdf is gonum's canvas, which can write only ASCII as text. Any other text is drawn as the outlines of its letters.
type pdf struct{ *vgpdf.Canvas }

func newPDF(width, height vg.Length) pdf {
	c := vgpdf.New(width, height)
	c.EmbedFonts(true)
	return pdf{c}
}

func (c pdf) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, text)
		return
	}
	var buffer sfnt.Buffer
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(em)
	for _, letter := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, letter) // one that the font lacks is drawn as a box
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		if outline := outlineOf(segments, at, scale); len(outline) > 0 {
			c.Fill(outline)
		}
		at.X += face.Width(string(letter))
	}
}

func outlineOf(segments sfnt.Segments, origin vg.Point, scale vg.Length) (path vg.Path) {
	var last vg.Point
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(scale))
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
			last = p[0]
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
			last = p[0]
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(last.Add(p[0].Sub(last).Scale(2./3)), p[1].Add(p[0].Sub(p[1]).Scale(2./3)), p[1])
			last = p[1]
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
			last = p[2]
		}
	}
	return path
}
