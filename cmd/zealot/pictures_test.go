package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/color"
	"image/gif"
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/testkit"
)

const readByNetworkX = `
import json, sys, networkx as nx
g = nx.read_gexf(sys.argv[1]) if sys.argv[1].endswith("gexf") else nx.read_graphml(sys.argv[1])
print(json.dumps({"nodes": dict(g.nodes(data=True)), "edges": [[u, v, d["weight"]] for u, v, d in g.edges(data=True)], "directed": g.is_directed()}))
`

type readBack struct {
	Nodes    map[string]map[string]any
	Edges    [][3]any
	Directed bool
}

// snapshotsOf returns what NetworkX reads of both kinds of file, having checked the opinions against those that replay prints.
func snapshotsOf(t *testing.T, dir, at string) (all []readBack) {
	python := pythonWith(t, "networkx")
	want := rowsOf(t, "replay", dir, "--run", "1", "--at", at)
	for _, name := range []string{"a.gexf", "a.graphml"} {
		file := filepath.Join(t.TempDir(), name)
		execZealot(t, "replay", dir, "--run", "1", "--at", at, "-o", file)
		var got readBack
		testkit.Check(t, json.Unmarshal([]byte(prepare(t, python, "-c", readByNetworkX, file).start().output()), &got))
		for _, row := range want {
			if node := got.Nodes[row["name"].(string)]; node["opinion"] != row["opinion"] || len(got.Nodes) != len(want) {
				t.Errorf("%s has %v among %d nodes, for %v among %d", name, node, len(got.Nodes), row, len(want))
			}
		}
		all = append(all, got)
	}
	return all
}

func TestNetworkXReadsASnapshotWithAwkwardNames(t *testing.T) {
	t.Parallel()
	files := t.TempDir()
	const odd = `<a href="x">&'Ü`
	edges := testkit.Write(files, "edges.tsv", "source\ttarget\tweight\n007\t7\t2.5\n7\tb, c\t1\nb, c\t\"<a href=\"\"x\"\">&'Ü\"\t1\n")
	nodes := testkit.Write(files, "nodes.csv", "id,age,code,opinion\n007,31,01,]]>\n7,40,2,x\n")
	dir, _ := simulate(t, fmt.Sprintf(`{runs: 2, until: 9, noise: 0.3, graph: {file: %q, nodes: %q}, zealots: [{opinion: 1, nodes: ["007"], stubbornness: 0.5}],
		interventions: [{at: 5, count: 1, mode: add}]}`, edges, nodes))

	for _, got := range snapshotsOf(t, dir, "4") {
		agent := got.Nodes["007"]
		if agent["age"] != 31.0 || agent["code"] != "01" || agent["original_opinion"] != "]]>" || agent["stubbornness"] != 0.5 {
			t.Errorf("007 is %v", agent)
		}
		if got.Nodes[odd] == nil || got.Directed || len(got.Edges) != 3 || fmt.Sprint(got.Edges[0]) != "[007 7 2.5]" && fmt.Sprint(got.Edges[0]) != "[7 007 2.5]" {
			t.Errorf("the graph is %v", got)
		}
	}
	for _, got := range snapshotsOf(t, dir, "5") { // the outsider's edges lead one way
		if len(got.Nodes) != 5 || !got.Directed || len(got.Edges) < 2*3+2 {
			t.Errorf("the graph is %v", got)
		}
	}
}

func TestASnapshotHasTheEdgesAsTheyHaveBeenRewired(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, "{runs: 2, until: 9, graph: {model: erdos_renyi, n: 80, p: 0.08, redraw: true}, rewiring: {p: 0.6, to: random}}")
	want := rowsOf(t, "query", dir, `select a::varchar as a, b::varchar as b from (
		select source as a, target as b, 1 as change from edges where draw = 1
		union all select unnest([node, dropped, node, added]), unnest([dropped, node, added, node]), unnest([-1, -1, 1, 1])
		from rewirings where run = 1 and t <= 2
	) group by all having sum(change) = 1`)
	for _, got := range snapshotsOf(t, dir, "2") {
		linked := map[[2]any]bool{}
		for _, e := range got.Edges {
			linked[[2]any{e[0], e[1]}], linked[[2]any{e[1], e[0]}] = true, true
		}
		for _, e := range want {
			if !linked[[2]any{e["a"], e["b"]}] || len(linked) != len(want) {
				t.Fatalf("%v is missing, or there are %d ends and not %d", e, len(linked), len(want))
			}
		}
	}
}

func TestAnAnimationEndsWithTheStateThatReplayPrints(t *testing.T) {
	t.Parallel()
	const side, cell, left, top = 4, 146, 8, 38
	dir, _ := simulate(t, "{runs: 1, until: 9, opinions: 3, noise: 0.5, graph: {model: lattice, rows: 4, columns: 4}}")
	file := filepath.Join(t.TempDir(), "run.gif")
	execZealot(t, "replay", dir, "--from", "1", "--to", "7.5", "-o", file)
	frames := testkit.Must(gif.DecodeAll(bytes.NewReader([]byte(testkit.Read(file))))).Image
	for at, frame := range map[string]int{"1": 0, "7.5": len(frames) - 1} {
		for node, row := range rowsOf(t, "replay", dir, "--at", at) {
			got := color.NRGBAModel.Convert(frames[frame].At(left+node%side*cell+cell/2, top+node/side*cell+cell/2))
			if want := family.Discrete.Colour(row.Number("opinion")); got != want {
				t.Errorf("at %s, node %d has the colour %v, and not %v", at, node, got, want)
			}
		}
	}
}
