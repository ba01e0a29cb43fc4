package edgeset_test

import (
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func pair(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }

func edgesOf(s *edgeset.Set) map[[2]int32]bool {
	edges := map[[2]int32]bool{}
	lower, higher := s.Edges()
	for i := range lower {
		edges[pair(lower[i], higher[i])] = true
	}
	return edges
}

func TestASetAgreesWithAMapOfPairs(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		const n = 24
		offsets, neighbours, _ := graph.ErdosRenyi(n, rapid.Float64Range(0, 0.9).Draw(t, "p"), false, 1).Adjacency()
		s := edgeset.New(offsets, neighbours)
		first := edgesOf(s)
		want, node := maps.Clone(first), rapid.Int32Range(-1, n)
		for range 400 {
			v, dropped, added := node.Draw(t, "v"), node.Draw(t, "dropped"), node.Draw(t, "added")
			allowed := want[pair(v, dropped)] && !want[pair(v, added)] && added != v && added >= 0 && added < n
			if s.Rewire(v, dropped, added) != allowed {
				t.Fatalf("whether %d may drop %d for %d is misjudged", v, dropped, added)
			}
			if allowed {
				delete(want, pair(v, dropped))
				want[pair(v, added)] = true
			}
		}
		if !maps.Equal(edgesOf(s), want) || 2*len(want) != len(neighbours) {
			t.Fatal("the edges differ")
		}
		s.Reset()
		if !maps.Equal(edgesOf(s), first) {
			t.Fatal("the first edges do not come back")
		}
	})
}
