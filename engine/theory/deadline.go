package theory

import "math"

// nodesWith returns the group's size with so many new zealots.
func (g Goal) nodesWith(z1 float64) float64 {
	if g.Add {
		return float64(g.N) + z1
	}
	return float64(g.N)
}

// settlingRate is the rate at which the mean nears its equilibrium on a complete graph.
func (g Goal) settlingRate(z1, radicalised float64) float64 {
	return (float64(g.Z0+g.Z1) + z1 + radicalised) / (g.nodesWith(z1) - 1)
}

// shareInTime returns the mean share at the deadline.
func (g Goal) shareInTime(z1, radicalised float64) float64 {
	start, end := (float64(g.Z1)+z1)/g.nodesWith(z1), g.share(z1, radicalised)
	return end + (start-end)*math.Exp(-g.settlingRate(z1, radicalised)*g.Within)
}

// inTime takes the plan without a deadline, which can only need fewer zealots.
func (g Goal) inTime(unhurried Plan) Plan {
	const mostZealots, halvings = 1 << 53, 200
	most, _ := g.most()
	p := Plan{Z1Real: min(most, mostZealots), LimitedBy: unhurried.LimitedBy}
	meets := func(share float64) bool { return share >= g.Target-1e-12 }
	isWithinReach := meets(g.shareInTime(p.Z1Real, g.Backfire*p.Z1Real))
	for low, i := 0.0, 0; isWithinReach && i < halvings; i++ {
		middle := (low + p.Z1Real) / 2
		if g.shareInTime(middle, g.Backfire*middle) >= g.Target {
			p.Z1Real = middle
		} else {
			low = middle
		}
	}
	if meets(g.shareInTime(0, 0)) {
		p.Z1Real = 0
	}
	p.ReachedReal = g.shareInTime(p.Z1Real, g.Backfire*p.Z1Real)

	// Whole people are radicalised, which can move the fewest that suffice either way.
	reach := 2
	if g.Backfire > 0 {
		reach += int(min(1/math.Abs(1-g.Target-g.Target*g.Backfire), 10_000))
	}
	p.Reached = -1
	for z1 := max(int(p.Z1Real)-reach, 0); z1 <= int(p.Z1Real)+reach && !meets(p.Reached); z1++ {
		radicalised := Radicalised(g.Backfire, z1)
		if share := g.shareInTime(float64(z1), float64(radicalised)); g.fits(z1, radicalised) && share > p.Reached {
			p.Z1, p.Radicalised, p.Reached = z1, radicalised, share
		}
	}
	switch {
	case meets(p.Reached):
		p.LimitedBy = "none"
	case p.LimitedBy == "none":
		p.LimitedBy = "deadline"
	}
	return p
}
