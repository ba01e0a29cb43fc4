package queries_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
)

func TestStoredRowsAndQueriesEqualTheEngines(t *testing.T) {
	t.Parallel()
	e := testkit.Must(config.Load(testkit.Data("awkward.yaml"), "arrow=true"))
	dir := lab.Run(t, e)
	if parts := testkit.Glob(dir, "events/scenario=long/*"); len(parts) < 4 {
		t.Fatalf("no run spans several parts: %v", parts)
	}
	lab.Verify(t, dir)
	got := map[string]float64{}
	for query, key := range map[string]string{
		"trajectory": "t", "stationary": "n1", "run_means": "run", "errors": "", "node_means": "node", "shares": "opinion", "convergence": "", "influence": "node",
	} {
		for _, r := range ask.Rows(t, dir, query) {
			for name := range r {
				if !slices.Contains([]string{"scenario", "name", "runs", "phi", key}, name) && !slices.Contains(e.Scenarios[0].About.Varied, name) {
					got[fmt.Sprint(r["scenario"], " ", query, " ", r[key], " ", name)] = r.Number(name)
				}
			}
		}
	}
	for _, s := range e.Scenarios {
		runs := directRuns(s)
		answers := plainAnswers(s, runs)
		// For one scenario alone, the view steps has its window as constants.
		for query, columns := range map[string][2]string{"stationary": {"n1", "probability"}, "run_means": {"run", "mean_n1"}, "shares": {"opinion", "mean_count"}} {
			rows := ask.Rows(t, dir, query, s.Name)
			for _, r := range rows {
				key := fmt.Sprint(query, " ", r[columns[0]], " ", columns[1])
				testkit.Near(t, s.Name+" alone: "+key, r.Number(columns[1]), answers[key], 1e-8)
			}
			if len(rows) == 0 {
				t.Errorf("%s alone has no %s", s.Name, query)
			}
		}
		for key, want := range answers {
			value, found := got[s.Name+" "+key]
			delete(got, s.Name+" "+key)
			if !found {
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
		if ask.Text(t, dir, events, "csv", queries.Options{Scenarios: []string{s.Name}}) != string(want) {
			t.Errorf("%s: the stored events are not the engine's", s.Name)
		}
	}
	if len(got) > 0 {
		t.Errorf("the queries have %d values too many", len(got))
	}

	// An intervention at the window's very end comes by that end.
	const byEnd = "select count(*) filter (t = window_end) as ties, count(*) filter (by_window_end <> (t <= window_end)) as wrong from steps"
	if r := ask.With(t, dir, byEnd, queries.Options{Scenarios: []string{"a&b"}, Window: &[2]float64{1, 4.5}})[0]; r.Number("ties") == 0 || r.Number("wrong") > 0 {
		t.Errorf("by_window_end is not t <= window_end: %v", r)
	}

	// The long runs' moves each way add up to about 1e11, whose last bit is 4e-11 of a node. A plain sum loses hundreds of those.
	const means = "select mean_n1, mean_count from errors, shares where opinion = 1"
	long := ask.Rows(t, dir, means, "long")[0]
	testkit.Near(t, "the share of opinion 1", long.Number("mean_count"), long.Number("mean_n1"), 2e-9)
}

func TestTheErrorsHaveTheSameDigitsEachTime(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Starter("twice", "runs=200", "scenarios=[{name: kept}, {name: thinned, record: {events: 0}}]"))
	first := ask.Text(t, dir, "errors", "json", queries.Options{})
	for range 5 {
		if again := ask.Text(t, dir, "errors", "json", queries.Options{}); again != first {
			t.Fatalf("first\n%sand then\n%s", first, again)
		}
	}
}
