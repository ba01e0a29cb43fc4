package engine

import (
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestQVoterFollowsAPanelThatAgrees(t *testing.T) {
	// Of the panels of three that agree, 27 in 28 hold the opinion with three times the weight.
	testkit.MeanIs(t, "the first change", listener(Model{Rule: "q_voter", Q: 3, Until: 100}, []int8{0, 1, 2}, 3, 1), 27./28)
}
