package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestReplayLeadsFromTheInitialOpinionsToTheLast(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, testkit.Read(testkit.Data("awkward.yaml")))
	only := []string{"--scenario", "a&b"}
	state, edges := map[string]float64{}, map[string]bool{}
	key := func(r testkit.Row, column string) string { return fmt.Sprint(r["run"], " ", r[column]) }
	for _, r := range rowsOf(t, append([]string{"query", dir, "initial"}, only...)...) {
		state[key(r, "node")] = r.Number("opinion")
	}
	const heard = `select run, source, target from edges, runs union select run, node, target from interventions join edges on source = twin
		union select run, node, twin from interventions where twin is not null`
	for _, r := range rowsOf(t, append([]string{"query", dir, heard}, only...)...) {
		edges[key(r, "source")+" "+key(r, "target")] = true
	}
	compare := func(at string) {
		opinions := rowsOf(t, append([]string{"replay", dir, "--at", at}, only...)...)
		if len(opinions) != len(state) || slices.ContainsFunc(opinions, func(r testkit.Row) bool { return r.Number("opinion") != state[key(r, "node")] }) {
			t.Errorf("--at %s is not the state that the events give", at)
		}
	}
	for _, stretch := range [][2]string{{"0", "4.5"}, {"4.50000001", "10"}} {
		for _, e := range rowsOf(t, append([]string{"replay", dir, "--from", stretch[0], "--to", stretch[1]}, only...)...) {
			if e["source"] != nil && (state[key(e, "source")] != e.Number("opinion") || !edges[key(e, "source")+" "+key(e, "node")]) {
				t.Fatalf("the source of %v is no neighbour that held the opinion", e)
			}
			state[key(e, "node")] = e.Number("opinion")
		}
		compare(stretch[1])
	}
	for _, r := range rowsOf(t, append([]string{"query", dir, "runs"}, only...)...) {
		n1 := 0.0
		for node := range 15 {
			n1 += state[fmt.Sprint(r["run"], " ", node)]
		}
		testkit.Near(t, "n1_end", r.Number("n1_end"), n1, 0)
	}
	// A run that starts in a later part is found without reading those before it.
	last := rowsOf(t, "replay", dir, "--scenario", "long", "--run", "1", "--from", "199990")
	if want := rowsOf(t, "query", dir, "from events where scenario = 'long' and run = 1 and t >= 199990"); !slices.Equal(testkit.Column(last, "t"), testkit.Column(want, "t")) || len(last) == 0 {
		t.Error("the end of a long run differs")
	}
}

func TestOneNetworkInAnyFormatAndOrderGivesTheSameEvents(t *testing.T) {
	t.Parallel()
	lines := strings.Split(strings.TrimSpace(string(testkit.Must(os.ReadFile(testkit.Shared(t, "networks/quaker-edges.csv"))))), "\n")
	slices.Reverse(lines[1:])
	want := ""
	for _, graph := range []string{
		testkit.Shared(t, "networks/quaker-edges.csv"), testkit.Shared(t, "networks/quakers-network.graphml"),
		testkit.Write(t.TempDir(), "shuffled", "\ufeff"+strings.ReplaceAll(strings.Join(lines, "\r\n"), ",", ";")),
	} {
		dir, _ := simulate(t, fmt.Sprintf("{runs: 2, graph: {file: %q}, zealots: [{opinion: 1, nodes: [George Fox]}, {opinion: 0, count: 3}]}", graph))
		got := execZealot(t, "replay", dir)
		if want = cmp.Or(want, got); got != want || !strings.Contains(got, "George Fox") {
			t.Errorf("%s gives other events", graph)
		}
	}
}
