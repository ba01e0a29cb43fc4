package picture

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/palette"
)

// Okabe and Ito's colours, which colour-blind readers can tell apart. The page has the same.
var firstColours = []color.NRGBA{
	{230, 159, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{86, 180, 233, 255}, {213, 94, 0, 255}, {240, 228, 66, 255}, {85, 85, 85, 255},
}

// Colour returns an opinion's colour, in every picture.
func Colour(opinion int) color.NRGBA {
	if opinion < len(firstColours) {
		return firstColours[opinion]
	}
	hue := math.Mod(float64(opinion)*137.5, 360) / 360
	return color.NRGBAModel.Convert(palette.HSVA{H: hue, S: 0.7, V: 0.78, A: 1}).(color.NRGBA)
}

// quantiser maps a frame to a palette that has every opinion's exact colour.
type quantiser struct {
	palette color.Palette
	known   map[color.RGBA]uint8
}

func newQuantiser(opinions int) *quantiser {
	q := &quantiser{palette: color.Palette{color.White, edgeColor}, known: map[color.RGBA]uint8{}}
	bases := []color.NRGBA{ink}
	for opinion := range opinions {
		bases = append(bases, Colour(opinion))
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
