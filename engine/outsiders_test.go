package engine

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
)

// The digest comes from the release 6d244b4, which made the whole graph again for each addition.
func TestAdditionsGiveTheEventsOfEngine1(t *testing.T) {
	equal := graph.New(5, graph.Edges{From: []int32{0, 1, 2}, To: []int32{1, 2, 3}, Weights: []float64{0.3, 0.3, 0.3}}, false)
	hash := sha256.New()
	for _, g := range []*graph.Graph{
		graph.Complete(250), graph.BarabasiAlbert(30, 2, 1), graph.ErdosRenyi(300, 0.01, true, 1), graph.Lattice(1, 2, false), weightedDigraph(), equal,
	} {
		for _, rule := range []string{"voter", "q_voter", "majority"} {
			m := Model{Graph: g, Until: 400, Rule: rule, Q: 2, Zealots: sides(1, 0)}
			for i := range 40 {
				m.Interventions = append(m.Interventions, Intervention{At: float64(i*i) / 4, Count: i % 4, Add: true})
			}
			for _, h := range histories(m, 0, 5) {
				fmt.Fprintln(hash, h)
			}
		}
	}
	if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != "beaeebdd5d3ae77b" {
		t.Errorf("the digest is %s", got)
	}
}
