package theory

import (
	"context"
	"errors"
	"math"

	"github.com/zealot-sim/zealot/engine"
)

// approximation is a closed set of equations for the classes. Both follow Gleeson, "Binary-state dynamics on complex networks: pair
// approximation and beyond" (2013). A state has an entry for each class.
type approximation interface {
	// slope sets dst to how fast the state changes.
	slope(classes []class, dst, state []classState)
	activeLinks(classes []class, state []classState) float64
}

// classState counts by the opinion that the class's nodes hold, and in shares of all nodes.
type classState struct {
	nodes   [2]float64
	hearOne [2]float64 // the nodes, each counted by the share of its sources that hold 1; the mean field leaves it as it is
}

func approximateBy(a approximation) func(context.Context, engine.Model, []float64) (Curves, error) {
	return func(ctx context.Context, m engine.Model, times []float64) (Curves, error) {
		classes, err := classesOf(m)
		if err != nil {
			return unknownCurves(times, "no approximation serves it, as "+err.Error()+"; simulate it with `zealot run`"), nil
		}

		curves, turns := unknownCurves(times, ""), m.Schedule()
		course := newIntegrator(startOfClasses(classes), func(dst, state []classState) { a.slope(classes, dst, state) })
		for i, t := range times {
			if len(turns) > 0 && turns[0].At <= t {
				curves.Note = "the approximations end with the first intervention"
				break
			}
			if err := course.advance(ctx, t); errors.Is(err, errStiff) {
				curves.Note = err.Error()
				break
			} else if err != nil {
				return Curves{}, err
			}

			curves.MeanN1[i], curves.ActiveLinks[i] = 0, a.activeLinks(classes, course.state)
			for _, c := range course.state {
				curves.MeanN1[i] += c.nodes[1] * float64(m.Graph.Len())
			}
		}
		return curves, nil
	}
}

// startOfClasses gives every node the same chance that a source holds 1.
func startOfClasses(classes []class) []classState {
	state := make([]classState, len(classes))
	for i, c := range classes {
		state[i].nodes = c.start
	}
	share := shareOfEnds(classes, state)
	for i, c := range classes {
		state[i].hearOne = [2]float64{c.start[0] * share, c.start[1] * share}
	}
	return state
}

// shareOfEnds returns that of all edges' ends which hold 1.
func shareOfEnds(classes []class, state []classState) float64 {
	var ones, all float64
	for i, c := range classes {
		ones += float64(c.degree) * state[i].nodes[1]
		all += float64(c.degree) * (state[i].nodes[0] + state[i].nodes[1])
	}
	return ratio(ones, all)
}

// ratio is 0 where there is nothing to divide among.
func ratio(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return part / whole
}

// leaving returns the rate at which the class's nodes leave an opinion, if each source holds 1 with a chance. The second is that rate
// with each node counted by the share of its sources that do.
func (c *class) leaving(own int, chance float64) (rate, byOnes float64) {
	const negligible = 1e-18
	if c.guard[own] == 0 {
		return 0, 0
	}
	chance = min(max(chance, 0), 1)
	rates, k, odds := c.rates[own], c.degree, chance/(1-chance)

	// The binomial weights are taken outwards from the largest, so a hub costs the root of its degree.
	all, mode := 0.0, min(int(chance*float64(k+1)), k)
	add := func(ones int, weight float64) {
		all += weight
		rate += weight * rates[ones]
		byOnes += weight * rates[ones] * float64(ones)
	}
	add(mode, 1)
	for ones, weight := mode+1, 1.0; ones <= k && weight > negligible; ones++ {
		weight *= odds * float64(k-ones+1) / float64(ones)
		add(ones, weight)
	}
	for ones, weight := mode-1, 1.0; ones >= 0 && weight > negligible; ones-- {
		weight *= float64(ones+1) / float64(k-ones) / odds
		add(ones, weight)
	}
	return c.guard[own] * rate / all, c.guard[own] * byOnes / all / math.Max(float64(k), 1)
}

// meanField lets each source hold 1 with the share of all edges' ends that do.
type meanField struct{}

func (meanField) slope(classes []class, dst, state []classState) {
	share := shareOfEnds(classes, state)
	for i := range classes {
		up, _ := classes[i].leaving(0, share)
		down, _ := classes[i].leaving(1, share)
		gain := state[i].nodes[0]*up - state[i].nodes[1]*down
		dst[i] = classState{nodes: [2]float64{-gain, gain}}
	}
}

func (meanField) activeLinks(classes []class, state []classState) float64 {
	share := shareOfEnds(classes, state)
	return 2 * share * (1 - share)
}

// pairApproximation lets that chance depend on the class and the opinion of the listener.
type pairApproximation struct{}

func (pairApproximation) slope(classes []class, dst, state []classState) {
	// Both go by the opinion at an edge's end, and then by that at its other end.
	var ends, changes [2][2]float64
	for i := range classes {
		s, k := state[i], float64(classes[i].degree)
		dst[i] = classState{}
		for own, nodes := range s.nodes {
			rate, byOnes := classes[i].leaving(own, ratio(s.hearOne[own], nodes))
			dst[i].nodes[own] -= nodes * rate
			dst[i].nodes[1-own] += nodes * rate
			dst[i].hearOne[own] -= nodes * byOnes
			dst[i].hearOne[1-own] += nodes * byOnes

			ends[own][0] += k * (nodes - s.hearOne[own])
			ends[own][1] += k * s.hearOne[own]
			changes[own][0] += k * nodes * (rate - byOnes)
			changes[own][1] += k * nodes * byOnes
		}
	}

	// A node's sources change as fast as such ends do on average.
	for own := range 2 {
		rising, falling := ratio(changes[0][own], ends[0][own]), ratio(changes[1][own], ends[1][own])
		for i, s := range state {
			dst[i].hearOne[own] += rising*(s.nodes[own]-s.hearOne[own]) - falling*s.hearOne[own]
		}
	}
}

func (pairApproximation) activeLinks(classes []class, state []classState) float64 {
	var active, all float64
	for i, c := range classes {
		s := state[i]
		active += float64(c.degree) * (s.hearOne[0] + s.nodes[1] - s.hearOne[1])
		all += float64(c.degree) * (s.nodes[0] + s.nodes[1])
	}
	return max(ratio(active, all), 0)
}
