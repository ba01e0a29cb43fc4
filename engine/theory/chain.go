package theory

import "math"

// chain is N1 on a complete graph with zealots on both sides, as a process of births and deaths.
type chain struct {
	n, z0, z1    int
	rises, falls []float64 // at each N1 from z1 on, as shares of the clock
	clock        float64
}

func newChain(n, z0, z1 int) *chain {
	c := &chain{n: n, z0: z0, z1: z1}
	for k := z1; k <= n-z0; k++ {
		rise, fall := float64(k*(n-z0-k))/float64(n-1), float64((k-z1)*(n-k))/float64(n-1)
		c.rises, c.falls = append(c.rises, rise), append(c.falls, fall)
		c.clock = max(c.clock, rise+fall)
	}
	for i := 0; c.clock > 0 && i < len(c.rises); i++ {
		c.rises[i] /= c.clock
		c.falls[i] /= c.clock
	}
	return c
}

func (c *chain) settlingRate() float64 { return float64(c.z0+c.z1) / float64(c.n-1) }

// meanAfter returns the mean of N1 some time after it was at start.
func (c *chain) meanAfter(start int, time float64) float64 {
	phi := float64(c.n*c.z1) / float64(c.z0+c.z1)
	return phi + (float64(start)-phi)*math.Exp(-c.settlingRate()*time)
}

// forgottenAfter is how many times the mean's settling takes the chain to its equilibrium, to within rounding.
const forgottenAfter = 40

// lawAfter returns the chance of each N1 from z1 on, some time after it was at start.
func (c *chain) lawAfter(start int, time float64) []float64 {
	moves := make([]move, len(c.rises))
	for i := range moves {
		moves[i] = move{to: c.z1 + i, time: time}
	}
	return c.chances(start, moves)
}

// move is where N1 is some time after a start.
type move struct {
	to   int
	time float64
}

// chances returns that of each move from one start. Uniformisation adds only positive terms, so even tiny chances keep their digits.
// The moves share the chain's laws after each number of rings, which are most of the work.
func (c *chain) chances(start int, moves []move) []float64 {
	chances := make([]float64, len(moves))
	weights, byTime, mostRings := make([][]float64, len(moves)), map[float64][]float64{}, 0
	for i, m := range moves {
		if c.settlingRate()*m.time > forgottenAfter {
			chances[i] = CompleteLaw(c.n, c.z0, c.z1, m.to)
			continue
		}
		if byTime[m.time] == nil {
			byTime[m.time] = c.ringWeights(m.time)
		}
		weights[i] = byTime[m.time]
		mostRings = max(mostRings, len(weights[i]))
	}

	now, next := make([]float64, len(c.rises)+2), make([]float64, len(c.rises)+2) // with a 0 at each end
	now[1+start-c.z1] = 1
	for rings := range mostRings {
		for i, m := range moves {
			if rings < len(weights[i]) {
				chances[i] += weights[i][rings] * now[1+m.to-c.z1]
			}
		}
		c.ring(now, next)
		now, next = next, now
	}
	return chances
}

// ringWeights returns the chance of each number of rings within a time.
func (c *chain) ringWeights(time float64) []float64 {
	rings := c.clock * time
	weights := poissonWeights(rings)
	for k := len(weights); k < len(c.rises)+20; k++ { // a long way in a short time takes a ring for each step
		weights = append(weights, weights[k-1]*rings/float64(k))
	}
	return weights
}

// ring sets next to the law one ring after now. Nearly all of a fit's time goes here.
func (c *chain) ring(now, next []float64) {
	states := len(c.rises)
	falls, chances := c.falls[:states], now[1:][:states]
	below, here := 0.0, 0.0 // what has come so far to the state below this one, and to this one
	for i, rise := range c.rises {
		up, down := chances[i]*rise, chances[i]*falls[i]
		next[i] = below + down
		below = here
		if stays := chances[i] - up - down; stays > 0 {
			below += stays
		}
		here = up
	}
	next[states], next[states+1] = below, here
}
