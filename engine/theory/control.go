// Package theory gives exact answers without simulating: the paper's control strategy, the equilibrium of a network
// with fixed zealots, the way to it and its spread, the best nodes to convert, and the fit of a series.
//
// Plans, equilibria and choices steer simulations, so they must be the same on every CPU. There, each product that meets a sum is
// wrapped in float64(), which keeps the compiler from fusing the two. Times, spreads and fits are only printed, and need no such care.
package theory

import "math"

// slack absorbs the rounding of decimal input, so that 0.29 * 50 counts as 14.5.
const slack = 1e-9

// Goal asks how many 1-zealots bring a group to a share of opinion 1 (Vendeville, Guedj and Zhou, 2022).
type Goal struct {
	N, Z0    int     // the group's size and its 0-zealots, at least one
	Z1       int     // the 1-zealots that it has already
	Target   float64 // between 0 and 1
	Backfire float64 // free nodes radicalised by each new zealot, from 0 to below 1
	Add      bool    // add outsiders, and convert no member
	Max      *int    // the budget of new zealots; nil for none
	Within   float64 // the time by which the mean must reach the target, from a start at which only the zealots hold 1; 0 for none
}

// Plan is the answer to a Goal. It counts new zealots only.
type Plan struct {
	Z1Real, ReachedReal float64
	Z1, Radicalised     int
	Reached             float64
	LimitedBy           string  // why the target is missed: "none", "group", "budget", "backfire" or "deadline"
	SettleTime          float64 // how long the mean takes to come 95% of the way to its equilibrium
}

// Radicalised returns the number of free nodes that so many new 1-zealots turn into 0-zealots.
func Radicalised(backfire float64, z1 int) int {
	return int(float64(backfire*float64(z1)) + 0.5 + slack)
}

// Control returns the real-valued optimum and the plan in whole people.
// Under Within, the plan is the fewest zealots that meet the target in time, and the shares are those at that time. Times are
// exact on a complete graph.
func Control(g Goal) Plan {
	p := g.atEquilibrium()
	if g.Within > 0 {
		p = g.inTime(p)
	}
	p.SettleTime = math.Log(20) / g.settlingRate(float64(p.Z1), float64(p.Radicalised))
	return p
}

// most returns how many zealots can be made, and what stops more.
func (g Goal) most() (most float64, limit string) {
	free, a := float64(g.N-g.Z0-g.Z1), g.Backfire
	most, limit = free/(1+a), "group"
	if g.Add {
		most = math.Inf(1)
		if a > 0 {
			most = free / a
		}
	}
	if g.Max != nil && float64(*g.Max) < most {
		most, limit = float64(*g.Max), "budget"
	}
	return most, limit
}

func (g Goal) atEquilibrium() Plan {
	a := g.Backfire
	most, limit := g.most()
	missing := float64(g.Target*float64(g.Z0+g.Z1)) - float64(g.Z1)
	d := 1 - g.Target - float64(g.Target*a)
	p := Plan{Z1Real: most, LimitedBy: limit}
	switch {
	case missing <= 0:
		p.Z1Real, p.LimitedBy = 0, "none"
	case a > 0 && d <= 1e-12:
		p.LimitedBy = "backfire"
		if float64(g.Z1)*a >= float64(g.Z0) {
			p.Z1Real = 0 // the share is above 1 / (1 + a) already, so more zealots would lower it
		}
	case missing/d <= most+slack:
		p.Z1Real, p.LimitedBy = min(missing/d, most), "none"
	}
	p.ReachedReal = g.share(p.Z1Real, float64(a*p.Z1Real))

	best, whole := math.Inf(1), min(p.Z1Real, 1<<53)
	for _, z1 := range []int{int(whole + slack), int(math.Ceil(whole - slack))} {
		radicalised := Radicalised(a, z1)
		reached := g.share(float64(z1), float64(radicalised))
		if miss := math.Abs(reached - g.Target); g.fits(z1, radicalised) && miss < best-1e-14 {
			best, p.Z1, p.Radicalised, p.Reached = miss, z1, radicalised, reached
		}
	}
	return p
}

func (g Goal) share(z1, radicalised float64) float64 {
	return (float64(g.Z1) + z1) / (float64(g.Z0+g.Z1) + z1 + radicalised)
}

func (g Goal) fits(z1, radicalised int) bool {
	if !g.Add {
		radicalised += z1
	}
	return radicalised <= g.N-g.Z0-g.Z1 && (g.Max == nil || z1 <= *g.Max)
}
