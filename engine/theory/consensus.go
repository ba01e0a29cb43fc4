package theory

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/zealot-sim/zealot/engine"
)

// consensusTime takes a linear model on a complete graph whose nodes ring alike. It is NaN unless there are two opinions, no
// noise, no intervention, and no zealots who disagree.
func consensusTime(m engine.Model, c census) float64 {
	if max(m.Opinions, 2) != 2 || m.Noise > 0 || len(m.Interventions) > 0 || min(c.byOpinion[0], c.byOpinion[1]) > 0 {
		return math.NaN()
	}
	first, chances := startingOnes(m)
	if chances == nil {
		return math.NaN()
	}

	n, mean := float64(c.nodes), 0.0
	if c.zealots == 0 {
		for i, chance := range chances {
			if k := float64(first + i); k > 0 && k < n {
				all := harmonic(n - 1)
				mean += chance * (n - 1) / n * ((n-k)*(all-harmonic(n-k-1)) + k*(all-harmonic(k)))
			}
		}
		return mean
	}

	// The time from k opposed nodes to k - 1 counts if the run starts with at least k.
	free := c.nodes - c.zealots
	step, atLeast := 0.0, 0.0
	for opposed := free; opposed > 0; opposed-- {
		ones := opposed
		if c.byOpinion[1] > 0 {
			ones = free - opposed
		}
		if i := ones - first; i >= 0 && i < len(chances) {
			atLeast += chances[i]
		}
		k := float64(opposed)
		step = (n - 1 + k*(float64(free)-k)*step) / (k * (n - k))
		mean += atLeast * step
	}
	return mean
}

// startingOnes returns the chances that first, first + 1 and more free nodes start with opinion 1, or nil if they are not known.
func startingOnes(m engine.Model) (first int, chances []float64) {
	ordinary := m.Graph.Len() - m.Initial.Ones
	first = m.Initial.Ones
	for _, group := range m.Zealots {
		ordinary -= group.Count
		if group.Stubbornness == 0 && group.Opinion == 1 {
			first += group.Count
		}
	}

	switch given := m.Initial.Opinions; {
	case len(given) == 1:
		return first + ordinary*int(given[0]), []float64{1}
	case given != nil && ordinary == m.Graph.Len():
		for _, opinion := range given[:ordinary] {
			first += int(opinion)
		}
		return first, []float64{1}
	case given != nil:
		return 0, nil
	case ordinary == 0:
		return first, []float64{1}
	}
	law := distuv.Binomial{N: float64(ordinary), P: 0.5}
	reach := int(10*law.StdDev()) + 1
	least := max(ordinary/2-reach, 0)
	for k := least; k <= min(ordinary/2+reach, ordinary); k++ {
		chances = append(chances, law.Prob(float64(k)))
	}
	return first + least, normalised(chances)
}

// harmonic returns 1 + 1/2 + ... + 1/n.
func harmonic(n float64) (all float64) {
	const eulerGamma = 0.57721566490153286
	if n > 100 {
		return math.Log(n) + eulerGamma + 1/(2*n) - 1/(12*n*n) + 1/(120*n*n*n*n)
	}
	for ; n > 0; n-- {
		all += 1 / n
	}
	return all
}
