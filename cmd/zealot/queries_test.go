package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// awkward has what could trip a query: a run of several parts, runs without events, n = 2, added nodes, more opinions,
// an event exactly on a grid point, and windows that differ.
const awkward = `
runs: 5
until: 10
graph: {model: complete, n: 12}
zealots: [{opinion: 0, count: 2}, {opinion: 1, count: 1}]
scenarios:
  - {name: long, runs: 2, until: 200000, graph: {model: complete, n: 24}, zealots: [{opinion: 0, count: 3}, {opinion: 1, count: 3}]}
  - {name: still, graph: {model: complete, n: 3}}
  - {name: pair, runs: 12, graph: {model: complete, n: 2}, zealots: [{opinion: 1, count: 1}], window: [0, 0.7]}
  - name: a&b
    graph: {model: barabasi_albert, n: 12, m: 2}
    window: [3.3, 7.1]
    zealots: [{opinion: 0, count: 1}]
    initial: {opinion: 0}
    interventions: [{at: 0, count: 1}, {at: 4.5, count: 2, mode: add, backfire: 0.5}, {at: 9, target: 0.7}, {at: 10, count: 1, mode: add}]
  - {name: "007", opinions: 4, noise: 0.1, rule: majority, runs: 1, zealots: [{opinion: 2, count: 2, stubbornness: 0.5}]}
`

// directRun is a run straight from the engine.
type directRun struct {
	engine.Events
	initial   []int8
	start     int
	consensus float64
}

func directRuns(s *config.Scenario) (runs []directRun) {
	sim := engine.NewSimulator(testkit.Must(s.Model()))
	for run := range s.Runs {
		sim.Start(s.Seed, s.Name, run)
		opinions, _ := sim.Nodes()
		r := directRun{initial: slices.Clone(opinions), start: sim.N1()}
		for more := true; more; {
			more = sim.Advance(&r.Events)
		}
		r.consensus = sim.ConsensusTime()
		runs = append(runs, r)
	}
	return runs
}

func (r directRun) n1At(t float64) float64 {
	if i, _ := slices.BinarySearch(r.T, math.Nextafter(t, math.Inf(1))); i > 0 {
		return float64(r.N1[i-1])
	}
	return float64(r.start)
}

// plainAnswers walks through every state of every run, and returns each query's values by "query key column".
func plainAnswers(s *config.Scenario, runs []directRun) map[string]float64 {
	want, share := map[string]float64{}, 1/float64(len(runs))
	add := func(query string, key any, column string, x float64) {
		want[fmt.Sprint(query, " ", key, " ", column)] += x
	}
	var means, errors, consensus []float64
	for number, r := range runs {
		opinions, n1, since, mean := slices.Concat(r.initial, slices.Repeat([]int8{-1}, s.N-len(r.initial))), r.start, 0.0, 0.0
		atN1, byOpinion, atOne, caused := make([]float64, s.N+1), make([]float64, s.About.Opinions), make([]float64, s.N), make([]float64, s.N)
		for i, t := range append(slices.Clone(r.T), s.Until) {
			span := max(min(t, s.Window[1])-max(since, s.Window[0]), 0) / (s.Window[1] - s.Window[0])
			mean, since, atN1[n1] = mean+span*float64(n1), t, atN1[n1]+span
			for node, o := range opinions {
				if o >= 0 {
					byOpinion[o] += span
				}
				if o == 1 {
					atOne[node] += span
				}
			}
			if i < len(r.T) {
				if opinions[r.Node[i]], n1 = int8(r.Opinion[i]), int(r.N1[i]); r.Source[i] >= 0 {
					caused[r.Source[i]]++
				}
			}
		}
		for n1, p := range atN1 {
			if p > 0 {
				add("stationary", n1, "probability", p*share)
			}
		}
		for o, count := range byOpinion {
			add("shares", o, "mean_count", count*share)
		}
		for node := range s.N {
			add("node_means", node, "mean", atOne[node]*share)
			add("influence", node, "changes_caused", caused[node])
		}
		add("run_means", number, "mean_n1", mean)
		if means, errors = append(means, mean), append(errors, 100*math.Abs(mean-s.Phi)/s.Phi); !math.IsNaN(r.consensus) {
			consensus = append(consensus, r.consensus)
		}
	}
	var curve, inWindow []float64
	for point := range 2001 {
		t, values := float64(point)*s.Until/2000, []float64{}
		for _, r := range runs {
			values = append(values, r.n1At(t))
		}
		if curve = append(curve, stat.Mean(values, nil)); t >= s.Window[0] && t <= s.Window[1] {
			inWindow = append(inWindow, curve[point])
		}
		add("trajectory", t, "mean_n1", curve[point])
		add("trajectory", t, "sd_n1", stat.StdDev(values, nil))
	}
	from, goal := 0, stat.Mean(inWindow, nil)
	for _, in := range s.About.Interventions {
		from = int(in.At / s.Until * 2000)
	}
	settled := slices.IndexFunc(curve[from:], func(x float64) bool { return goal == curve[from] || (x-curve[from])/(goal-curve[from]) >= 0.95 })
	for column, x := range map[string]float64{
		"errors mean_n1": stat.Mean(means, nil), "errors stderr": stat.StdDev(means, nil) * math.Sqrt(share), "errors error_pct": stat.Mean(errors, nil),
		"errors sd_pct": stat.StdDev(errors, nil), "convergence consensus_share": float64(len(consensus)) * share, "convergence mean_consensus_time": stat.Mean(consensus, nil),
		"convergence settle_time": map[bool]float64{true: math.NaN(), false: float64(from+settled) * s.Until / 2000}[settled < 0],
	} {
		query, name, _ := strings.Cut(column, " ")
		add(query, nil, name, x)
	}
	return want
}

func TestStoredRowsAndQueriesEqualTheEngines(t *testing.T) {
	t.Parallel()
	dir, file := simulate(t, awkward+"arrow: true")
	if parts := glob(dir, "events/scenario=long/*"); len(parts) < 4 {
		t.Fatalf("no run spans several parts: %v", parts)
	}
	zealot(t, "verify", dir, "--resimulate")
	got := map[string]float64{}
	for query, key := range map[string]string{
		"trajectory": "t", "stationary": "n1", "run_means": "run", "errors": "", "node_means": "node", "shares": "opinion", "convergence": "", "influence": "node",
	} {
		for _, r := range rowsOf(t, "query", dir, query) {
			for name := range r {
				if !slices.Contains([]string{"scenario", "name", "runs", "phi", key}, name) {
					got[fmt.Sprint(r["scenario"], " ", query, " ", r[key], " ", name)] = r.number(name)
				}
			}
		}
	}
	for _, s := range testkit.Must(config.Load(file)).Scenarios {
		runs := directRuns(s)
		answers := plainAnswers(s, runs)
		// For one scenario alone, the view steps has its window as constants.
		for query, columns := range map[string][2]string{"stationary": {"n1", "probability"}, "run_means": {"run", "mean_n1"}, "shares": {"opinion", "mean_count"}} {
			rows := rowsOf(t, "query", dir, query, "--scenario", s.Name)
			for _, r := range rows {
				key := fmt.Sprint(query, " ", r[columns[0]], " ", columns[1])
				testkit.Near(t, s.Name+" alone: "+key, r.number(columns[1]), answers[key], 1e-8)
			}
			if len(rows) == 0 {
				t.Errorf("%s alone has no %s", s.Name, query)
			}
		}
		for key, want := range answers {
			value, found := got[s.Name+" "+key]
			if delete(got, s.Name+" "+key); !found {
				t.Fatalf("%s lacks %s", s.Name, key)
			}
			testkit.Near(t, s.Name+" "+key, value, want, 1e-8)
		}
		want := []byte("run,seq,t,node,source,previous,opinion,n1\n")
		for run, r := range runs {
			for seq := range r.T {
				want = fmt.Appendf(want, "%d,%d,%s,%d,%d,%d,%d,%d\n", run, seq, strconv.FormatFloat(r.T[seq], 'f', -1, 64), r.Node[seq], r.Source[seq], r.Previous[seq], r.Opinion[seq], r.N1[seq])
			}
		}
		const events = "select run, seq, t, node, coalesce(source, -1) as source, coalesce(previous, -1) as previous, opinion, n1 from events"
		if zealot(t, "query", dir, events, "--scenario", s.Name, "--format", "csv") != string(want) {
			t.Errorf("%s: the stored events are not the engine's", s.Name)
		}
	}
	if len(got) > 0 {
		t.Errorf("the queries have %d values too many", len(got))
	}

	// An intervention at the window's very end comes by that end.
	const byEnd = "select count(*) filter (t = window_end) as ties, count(*) filter (by_window_end <> (t <= window_end)) as wrong from steps"
	if r := rowsOf(t, "query", dir, byEnd, "--scenario", "a&b", "--window", "1,4.5")[0]; r.number("ties") == 0 || r.number("wrong") > 0 {
		t.Errorf("by_window_end is not t <= window_end: %v", r)
	}

	// The long runs' moves each way add up to about 1e11, whose last bit is 4e-11 of a node. A plain sum loses hundreds of those.
	const means = "select mean_n1, mean_count from errors, shares where opinion = 1"
	long := rowsOf(t, "query", dir, means, "--scenario", "long")[0]
	testkit.Near(t, "the share of opinion 1", long.number("mean_count"), long.number("mean_n1"), 2e-9)

	// The live statistics are the queries'.
	errors := rowsOf(t, "query", dir, "errors")
	for i, live := range rowsOf(t, "watch", dir) {
		for name := range live {
			testkit.Near(t, fmt.Sprint("watch ", live["scenario"], " ", name), live.number(name), errors[i].number(name), 1e-8)
		}
	}

	figures := filepath.Join(t.TempDir(), "figures")
	zealot(t, "report", dir, "-o", figures)
	checkFigures(t, figures, "a&b", "trajectory", "stationary", "means", "shares")
}

func TestReplayLeadsFromTheInitialOpinionsToTheLast(t *testing.T) {
	t.Parallel()
	dir, _ := simulate(t, awkward)
	only := []string{"--scenario", "a&b"}
	state, edges := map[string]float64{}, map[string]bool{}
	key := func(r row, column string) string { return fmt.Sprint(r["run"], " ", r[column]) }
	for _, r := range rowsOf(t, append([]string{"query", dir, "initial"}, only...)...) {
		state[key(r, "node")] = r.number("opinion")
	}
	const heard = `select run, source, target from edges, runs union select run, node, target from interventions join edges on source = twin
		union select run, node, twin from interventions where twin is not null`
	for _, r := range rowsOf(t, append([]string{"query", dir, heard}, only...)...) {
		edges[key(r, "source")+" "+key(r, "target")] = true
	}
	compare := func(at string) {
		opinions := rowsOf(t, append([]string{"replay", dir, "--at", at}, only...)...)
		if len(opinions) != len(state) || slices.ContainsFunc(opinions, func(r row) bool { return r.number("opinion") != state[key(r, "node")] }) {
			t.Errorf("--at %s is not the state that the events give", at)
		}
	}
	for _, stretch := range [][2]string{{"0", "4.5"}, {"4.50000001", "10"}} {
		for _, e := range rowsOf(t, append([]string{"replay", dir, "--from", stretch[0], "--to", stretch[1]}, only...)...) {
			if e["source"] != nil && (state[key(e, "source")] != e.number("opinion") || !edges[key(e, "source")+" "+key(e, "node")]) {
				t.Fatalf("the source of %v is no neighbour that held the opinion", e)
			}
			state[key(e, "node")] = e.number("opinion")
		}
		compare(stretch[1])
	}
	for _, r := range rowsOf(t, append([]string{"query", dir, "runs"}, only...)...) {
		n1 := 0.0
		for node := range 15 {
			n1 += state[fmt.Sprint(r["run"], " ", node)]
		}
		testkit.Near(t, "n1_end", r.number("n1_end"), n1, 0)
	}
	// A run that starts in a later part is found without reading those before it.
	last := rowsOf(t, "replay", dir, "--scenario", "long", "--run", "1", "--from", "199990")
	if want := rowsOf(t, "query", dir, "from events where scenario = 'long' and run = 1 and t >= 199990"); !slices.Equal(column(last, "t"), column(want, "t")) || len(last) == 0 {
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
		got := zealot(t, "replay", dir)
		if want = cmp.Or(want, got); got != want || !strings.Contains(got, "George Fox") {
			t.Errorf("%s gives other events", graph)
		}
	}
}
