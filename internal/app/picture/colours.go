package picture

import (
	"image"
	"image/color"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/runs/family"
)

// quantiser maps a frame to a palette that has every opinion's exact colour.
type quantiser struct {
	palette color.Palette
	known   map[color.RGBA]uint8
}

func newQuantiser(about config.About) *quantiser {
	q := &quantiser{palette: color.Palette{color.White, edgeColor}, known: map[color.RGBA]uint8{}}
	bases := []color.NRGBA{ink}
	opinions := about.Opinions
	if about.Continuous != nil {
		opinions = 101 // the hundredths of the range
	}
	for opinion := range opinions {
		bases = append(bases, family.Of(about).Colour(float64(opinion)))
	}
	for i := 1; about.Continuous != nil && i < 8; i++ { // which leave the text too few tints of its own
		q.palette = append(q.palette, color.Gray{Y: uint8(32 * i)})
	}
	tints := min((256-len(q.palette))/len(bases), 16) // for the smoothed rims
	for _, base := range bases {
		for i := range tints {
			fade := func(part uint8) uint8 { return part + uint8((255-int(part))*i/tints) }
			q.palette = append(q.palette, color.NRGBA{fade(base.R), fade(base.G), fade(base.B), 255})
		}
	}
	return q
}

func (q *quantiser) reduce(pixels *image.RGBA) *image.Paletted {
	frame := image.NewPaletted(pixels.Rect, q.palette)
	last, index := color.RGBA{255, 255, 255, 255}, uint8(0)
	for i := range frame.Pix {
		if shade := pixels.RGBAAt(i%side, i/side); shade != last {
			known, isKnown := q.known[shade]
			if !isKnown {
				known = uint8(q.palette.Index(shade))
				q.known[shade] = known
			}
			last, index = shade, known
		}
		frame.Pix[i] = index
	}
	return frame
}
