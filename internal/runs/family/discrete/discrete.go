// Package discrete is the family of the opinions 0, 1, 2 and so on. It records the runs of package engine as rows, and checks
// stored rows against the rules of the model.
package discrete

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/palette"
)

// Introduction says what has been simulated, in the README of an archive.
const Introduction = `Zealot simulated the voter model with zealots, and stored every change of opinion. Each node has a Poisson clock of
rate 1, and when it rings copies a random neighbour, unless the spec sets another rule. Zealots never change.
N1 is the number of nodes that hold opinion 1.
`

// Okabe and Ito's colours, which colour-blind readers can tell apart. The page has the same.
var firstColours = []color.NRGBA{
	{230, 159, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{86, 180, 233, 255}, {213, 94, 0, 255}, {240, 228, 66, 255}, {85, 85, 85, 255},
}

// Colour returns an opinion's colour.
func Colour(opinion float64) color.NRGBA {
	if int(opinion) < len(firstColours) {
		return firstColours[int(opinion)]
	}
	hue := math.Mod(opinion*137.5, 360) / 360
	return color.NRGBAModel.Convert(palette.HSVA{H: hue, S: 0.7, V: 0.78, A: 1}).(color.NRGBA)
}
