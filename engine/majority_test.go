package engine

import (
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// listener returns the chance that node 0, which starts at the first opinion and hears the others, ends at opinion 1.
func listener(m Model, opinions []int8, weights ...float64) []float64 {
	edges := graph.Edges{Weights: weights}
	for u := range weights {
		edges.From, edges.To = append(edges.From, int32(u+1)), append(edges.To, 0)
	}
	m.Graph, m.Opinions, m.Initial = graph.New(len(opinions), edges, true), 3, Initial{Opinions: opinions}
	return sample(m, 4000, func(h history) float64 {
		if len(h.T) == 0 {
			return float64(process.IsOne[opinions[0]])
		}
		return float64(process.IsOne[h.Opinion[0]])
	})
}

func TestMajority(t *testing.T) {
	m := Model{Rule: "majority", Until: 50}
	testkit.MeanIs(t, "following the most weight", listener(m, []int8{0, 0, 0, 1}, 1, 1, 3), 1)
	testkit.MeanIs(t, "leaving a tie that includes its own", listener(m, []int8{0, 1, 1, 0}, 0.1, 0.2, 0.3), 0)
	testkit.MeanIs(t, "drawing among the top", listener(m, []int8{0, 1, 2, 0}, 2, 2, 1), 0.5)
}
