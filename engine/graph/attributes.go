package graph

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/internal/portable"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Distribution draws the values of an attribute. They are the same on every CPU, which gonum's are not, and never change between
// releases, as datasets depend on them.
type Distribution struct {
	draw func(source *random.Source, nodes int) []string
}

// WithDrawn returns g with one more attribute for each node. Its values go by the seed and the key alone.
func (g *Graph) WithDrawn(key string, d Distribution, seed int64) *Graph {
	source := random.New(seed, "attribute "+key, 0)
	attributes := make([][]Attribute, g.Len())
	for v, value := range d.draw(&source, g.Len()) {
		attributes[v] = append(slices.Clip(g.Attributes(v)), Attribute{Key: key, Value: value})
	}
	return g.WithLabels(g.names, attributes)
}

// independent gives each node a number from a generator of its own. So where two distributions differ a little, so do their numbers.
func independent(number func(*random.Source) float64) Distribution {
	return Distribution{func(source *random.Source, nodes int) []string {
		values := make([]string, nodes)
		for v := range values {
			own := random.FromWord(source.Uint64())
			values[v] = strconv.FormatFloat(number(&own), 'g', -1, 64)
		}
		return values
	}}
}

// Uniform is the uniform distribution from low to high.
func Uniform(low, high float64) Distribution {
	return independent(func(s *random.Source) float64 { return min(low+float64(s.Float()*(high-low)), high) })
}

// Normal is the normal distribution with a mean and a standard deviation.
func Normal(mean, sd float64) Distribution {
	return independent(func(s *random.Source) float64 { return mean + float64(sd*standardNormal(s)) })
}

// Lognormal is the distribution whose logarithm is normal, with a mean and a standard deviation.
func Lognormal(mean, sd float64) Distribution {
	return independent(func(s *random.Source) float64 { return portable.Exp(mean + float64(sd*standardNormal(s))) })
}

// Pareto is the distribution that exceeds x with the chance (least / x)^shape.
func Pareto(shape, least float64) Distribution {
	return independent(func(s *random.Source) float64 { return float64(least * portable.Exp(s.Wait()/shape)) })
}

// Beta is the beta distribution with two positive shapes. Its mean is a / (a + b).
func Beta(a, b float64) Distribution {
	return independent(func(s *random.Source) float64 {
		first := logOfGamma(s, a)
		return 1 / (1 + portable.Exp(logOfGamma(s, b)-first))
	})
}

// standardNormal follows Box and Muller (1958).
func standardNormal(s *random.Source) float64 {
	radius := math.Sqrt(2 * s.Wait())
	return float64(radius * portable.Cos(float64(2*math.Pi*s.Float())))
}

// logOfGamma follows Marsaglia and Tsang (2000). It returns the logarithm, as a small shape gives numbers that would round to 0.
func logOfGamma(s *random.Source, shape float64) float64 {
	if shape < 1 {
		lowering := s.Wait() / shape
		return logOfGamma(s, shape+1) - lowering
	}
	d := shape - 1./3
	for {
		x := standardNormal(s)
		root := 1 + x/math.Sqrt(float64(9*d))
		if root <= 0 {
			continue
		}
		cube := portable.WholePow(root, 3)
		logOfCube := portable.Log(cube)
		if -s.Wait() < float64(0.5*float64(x*x))+float64(d*(1-cube+logOfCube)) {
			return portable.Log(d) + logOfCube
		}
	}
}

// Shares deals the values out to random nodes, in proportion to their shares. The counts are not left to chance: each is rounded
// down, and the largest remainders get the nodes that are left.
func Shares(values []string, shares []float64) Distribution {
	return Distribution{func(source *random.Source, nodes int) []string {
		order := make([]int32, nodes)
		for v := range order {
			order[v] = int32(v)
		}
		source.Choose(order, nodes)

		dealt := make([]string, nodes)
		for i, count := range apportion(shares, nodes) {
			for _, v := range order[:count] {
				dealt[v] = values[i]
			}
			order = order[count:]
		}
		return dealt
	}}
}

func apportion(shares []float64, nodes int) []int {
	sum := 0.0
	for _, share := range shares {
		sum += share
	}

	counts, remainders, byRemainder := make([]int, len(shares)), make([]float64, len(shares)), make([]int, len(shares))
	left := nodes
	for i, share := range shares {
		whole, remainder := math.Modf(float64(share / sum * float64(nodes)))
		counts[i], remainders[i], byRemainder[i] = int(whole), remainder, i
		left -= counts[i]
	}
	slices.SortStableFunc(byRemainder, func(i, j int) int { return cmp.Compare(remainders[j], remainders[i]) })
	for _, i := range byRemainder[:left] {
		counts[i]++
	}
	return counts
}
