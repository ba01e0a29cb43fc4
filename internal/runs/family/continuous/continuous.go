// Package continuous is the family of opinions that are numbers. It records the runs of package engine/continuous as rows, measures
// them, and checks stored rows against the rules of the model.
package continuous

import "image/color"

// Introduction says what has been simulated, in the README of an archive.
const Introduction = `Zealot simulated opinions that are numbers, and stored every move of one. Each node has a Poisson clock of rate 1, and when it
rings moves towards its neighbours, by the rule that the spec names. Zealots never move.
`

// viridis has even steps of the scale of van der Walt and Smith. It grows lighter all the way, so colour-blind readers can follow it.
var viridis = []color.NRGBA{
	{68, 1, 84, 255}, {71, 45, 123, 255}, {59, 82, 139, 255}, {44, 114, 142, 255}, {33, 145, 140, 255},
	{40, 174, 128, 255}, {94, 201, 98, 255}, {173, 220, 48, 255}, {253, 231, 37, 255},
}

// Colour returns that of an opinion, which is given in hundredths of the range.
func Colour(hundredths float64) color.NRGBA {
	place := min(max(hundredths/100, 0), 1) * float64(len(viridis)-1)
	step := min(int(place), len(viridis)-2)
	from, to, share := viridis[step], viridis[step+1], place-float64(step)
	mix := func(a, b uint8) uint8 { return uint8(float64(a)*(1-share) + float64(b)*share + 0.5) }
	return color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
}
