package continuous

import (
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// MeanAndVariance returns those of some opinions. It takes two passes, so that a small variance keeps its digits. Each adds up four
// terms before it touches its sum, for which the processor would otherwise wait.
func MeanAndVariance(opinions []float64) (mean, variance float64) {
	count, reference, sum := float64(len(opinions)), opinions[0], 0.0
	rest := opinions
	for ; len(rest) > 4; rest = rest[4:] {
		sum += ((rest[0] - reference) + (rest[1] - reference)) + ((rest[2] - reference) + (rest[3] - reference))
	}
	for _, opinion := range rest {
		sum += opinion - reference
	}
	mean = reference + sum/count

	square := func(opinion float64) float64 { return float64((opinion - mean) * (opinion - mean)) }
	for rest = opinions; len(rest) > 4; rest = rest[4:] {
		variance += (square(rest[0]) + square(rest[1])) + (square(rest[2]) + square(rest[3]))
	}
	for _, opinion := range rest {
		variance += square(opinion)
	}
	return mean, variance / count
}

// Disagreement returns the mean, by weight, of the squared distance between the ends of an edge, or NaN if there is none. The
// opinions of the outsiders follow those of the graph's nodes. Their edges need their twins, and the graph turned round.
func Disagreement(g *graph.Graph, opinions []float64, twins []int32, audiences func() *graph.Graph) float64 {
	if g.IsComplete() {
		_, variance := MeanAndVariance(opinions)
		count := float64(len(opinions))
		return float64(2*variance*count) / (count - 1)
	}

	var sum, total float64
	add := func(own float64, others []int32, weights []float64) {
		for i, u := range others {
			weight, distance := network.WeightAt(weights, i), opinions[u]-own
			sum += float64(weight * float64(distance*distance))
			total += weight
		}
	}
	for v := range g.Len() {
		sources, weights := g.Sources(v)
		add(opinions[v], sources, weights)
	}
	for i, twin := range twins {
		listeners, weights := audiences().Sources(int(twin))
		add(opinions[g.Len()+i], listeners, weights)
		add(opinions[g.Len()+i], []int32{twin}, []float64{g.MeanWeight(int(twin))})
	}
	return sum / total
}
