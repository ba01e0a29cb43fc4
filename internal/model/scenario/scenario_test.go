package scenario_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/model/scenario"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// village is a star around 1, with 5 behind 4.
func village(t *testing.T) *graph.Graph {
	dir := t.TempDir()
	edges := testkit.Write(dir, "edges.txt", "1 2\n1 3\n1 4\n4 5\n")
	nodes := testkit.Write(dir, "nodes.csv", "id,label,Camp,age\n1,mill,left,30\n2,inn,left,51.5\n3,farm,right,\n4,farm,right,8\n5,2,left,40\n")
	g, _, err := graphio.ReadFile(edges, graphio.Options{Nodes: nodes})
	testkit.Check(t, err)
	return g
}

func literals(texts ...string) (all []scenario.Literal) {
	for _, text := range texts {
		all = append(all, scenario.Literal{Text: text, Line: "study.yaml:3"})
	}
	return all
}

func inCamp(camp string) scenario.Placement {
	return scenario.Placement{Where: []scenario.Condition{{Attribute: literals("camp")[0], Values: literals(camp)}}}
}

func build(g *graph.Graph, groups []scenario.Group, interventions ...scenario.Intervention) (*scenario.Built, error) {
	spec := &scenario.Spec{Opinions: 2, Rule: "voter", Zealots: slices.Clone(groups), Interventions: interventions}
	for i := range spec.Zealots {
		spec.Zealots[i].Stubbornness = 1
	}
	return scenario.Build(spec, g, scenario.Circumstances{Engine: engine.Version}, new(scenario.Choosers))
}

func TestZealotsAreFoundByNamesAndAttributes(t *testing.T) {
	g := village(t)
	for _, c := range []struct {
		group          scenario.Group
		nodes, warning string
	}{
		{group: scenario.Group{Nodes: literals("4", "inn")}, nodes: "4 2"},
		{group: scenario.Group{Nodes: literals("3.0")}, nodes: "3"},
		{group: scenario.Group{Nodes: literals("2")}, nodes: "2", warning: `the id of one node and the label of node "5"`},
		{group: scenario.Group{Count: 1, Placement: inCamp("left")}, nodes: "1 2 5"},
		{group: scenario.Group{Count: 1, Placement: scenario.Placement{Place: scenario.HighestDegree}}, nodes: "1 4 2 3 5"},
		{group: scenario.Group{Count: 1, Placement: scenario.Placement{Highest: &literals("age")[0]}}, nodes: "2 5 1 4", warning: "have no age"},
		{group: scenario.Group{Share: 0.05}, warning: "rounds to no zealot"},
	} {
		built := testkit.Must(build(g, []scenario.Group{c.group}))
		var names []string
		for _, v := range built.Model.Zealots[0].Place.Among {
			names = append(names, g.Name(int(v)))
		}
		if got := strings.Join(names, " "); got != c.nodes {
			t.Errorf("%+v takes the nodes %q, want %q", c.group, got, c.nodes)
		}
		if (len(built.Warnings) == 0) != (c.warning == "") || !strings.Contains(fmt.Sprint(built.Warnings), c.warning) {
			t.Errorf("%+v gives the warnings %q", c.group, built.Warnings)
		}
	}
}

func TestZealotsMustFitInEveryRun(t *testing.T) {
	g := village(t)
	for message, groups := range map[string][]scenario.Group{
		"study.yaml:3: the graph of 5 nodes has no node": {{Nodes: literals("mil")}},
		`"farm" fits several nodes`:                      {{Nodes: literals("farm")}},
		"listed twice":                                   {{Nodes: literals("1", "mill")}},
		"in two groups":                                  {{Nodes: literals("1")}, {Nodes: literals("1")}},
		"3 + 3 zealots do not fit":                       {{Count: 3}, {Count: 3}},
		`no node has camp = "centre"`:                    {{Count: 1, Placement: inCamp("centre")}},
		"only 1 are sure to be free":                     {{Count: 1}, {Count: 2, Placement: inCamp("right")}},
	} {
		_, err := build(g, groups)
		testkit.Fails(t, err, message)
	}
	testkit.Must(build(g, []scenario.Group{{Count: 2, Placement: inCamp("right")}, {Count: 3}}))
}

func TestACampaignThatHasEndedLeavesRoom(t *testing.T) {
	g := village(t)
	campaign := scenario.Intervention{At: 1, Until: 4, Count: 4}
	_, err := build(g, nil, campaign, scenario.Intervention{At: 3, Count: 2})
	testkit.Fails(t, err, "has 1 free nodes at time 3")

	built := testkit.Must(build(g, nil, campaign, scenario.Intervention{At: 4, Count: 2}, scenario.Intervention{At: 5, Count: 1, Add: true}))
	if built.Zealots[1] != 3 || built.Nodes != 6 {
		t.Errorf("it ends with %d zealots among %d nodes", built.Zealots[1], built.Nodes)
	}
}

func TestATargetOnACompleteGraphFollowsThePaper(t *testing.T) {
	built := testkit.Must(build(graph.Complete(100), []scenario.Group{{Opinion: 0, Count: 10}}, scenario.Intervention{At: 1, Target: 0.75}))
	if got := built.Plans[0].Z1; got != 30 { // 30 / (10 + 30)
		t.Errorf("the plan has %d zealots", got)
	}
}

func TestScenariosAreChosenByEitherName(t *testing.T) {
	all := []string{"a_n-1", "b_n-1", "a_n-2"}
	names := func(s string) (name, base string) { return s, s[:1] }
	if got := testkit.Must(scenario.Choose("out", all, []string{"a"}, names)); !slices.Equal(got, []string{"a_n-1", "a_n-2"}) {
		t.Errorf("got %v", got)
	}
	_, err := scenario.Choose("out", all, []string{"b_n-1", "c"}, names)
	testkit.Fails(t, err, `out has no scenario "c"`)
}
