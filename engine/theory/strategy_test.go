package theory

import (
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// alongAPath converts so many nodes of a path of 40, from its far end towards the 0-zealot at its start.
func alongAPath(candidates int) Search {
	held := slices.Repeat([]int8{Free}, 40)
	held[0] = 0
	search := Search{Setting: Setting{Graph: graph.Lattice(1, 40, false), Held: held, Opinions: 2}, InOrder: true}
	for i := range candidates {
		search.Among = append(search.Among, int32(39-i))
	}
	return search
}

func TestFewestFindsAPeakBetweenItsDoublings(t *testing.T) {
	search := alongAPath(16)
	search.Backfire = 0.04 // the 13th conversion radicalises somebody
	search.Target = (12 + 27.0/2) / 40
	count, met, err := search.Fewest(t.Context())
	if count != 12 || !met || err != nil {
		t.Errorf("got %d, %v, %v", count, met, err)
	}
}

func TestAGivenOrderGoesOnPastNodesThatBringNothing(t *testing.T) {
	search := alongAPath(34)
	search.Among = slices.Concat([]int32{5}, search.Among, []int32{1}) // node 5 shields all the others but the last
	search.Target = 39.0 / 40
	if outcome := testkit.Must(search.Run(t.Context())); !outcome.Met || len(outcome.Steps) != 36 {
		t.Errorf("%d steps reach %g", len(outcome.Steps), outcome.Reached)
	}
}
