package capability

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// rowOfManual returns "" for a feature of which the manual's table has nothing to say.
func rowOfManual(f feature) string {
	var needs, excluded []string
	if f.engine > 1 {
		needs = append(needs, fmt.Sprint("engine ", f.engine))
	}
	if f.format > 1 {
		needs = append(needs, fmt.Sprint("format ", f.format))
	}
	for _, e := range f.excludes {
		other := table[slices.IndexFunc(table, func(other feature) bool { return other.name == e.other })]
		if other.key != "" {
			excluded = append(excluded, strings.ToLower(other.key))
		}
	}
	if f.key == "" || (needs == nil && excluded == nil && f.obstacle == "") {
		return ""
	}

	exact := ""
	if f.obstacle != "" {
		exact = "None"
	}
	return fmt.Sprintf("| %s | %s | %s | %s |\n", f.key, strings.Join(excluded, "; "), exact, strings.Join(needs, ", "))
}

func TestTheManualHasTheTable(t *testing.T) {
	want := "| Feature | Does not combine with | Exact equilibrium | Needs at least |\n| --- | --- | --- | --- |\n"
	for _, f := range table {
		want += rowOfManual(f)
	}
	if manual := testkit.Read(filepath.Join(testkit.Root(), "docs", "model.md")); !strings.Contains(manual, want+"\n") {
		t.Errorf("docs/model.md should have this table:\n%s", want)
	}
}

func TestAConflictNamesBothFeaturesWithTheirValues(t *testing.T) {
	testkit.Fails(t, Set{"rule=majority", Noise, "update=link"}.Check(), "the update link does not combine with the rule majority")
	testkit.Check(t, Set{"update=link", Noise, Outsiders}.Check())
}

func TestTheFirstObstacleOfTheTableCounts(t *testing.T) {
	features := Set{InactiveNodes, PartialForGood, UntilConsensus, MovingEdges, "rule=q_voter"}
	for _, want := range []string{"rule=q_voter", "rewiring", "until_consensus", "partly_stubborn", "inactive_nodes"} {
		if got := features.Obstacle(); got != want {
			t.Errorf("%v has the obstacle %q, want %q", features, got, want)
		}
		features = features[:len(features)-1]
	}
}
