package zealot_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/queries"
)

const rewiringStudy = `
runs: 6
until: 60
opinions: 3
graph: {model: erdos_renyi, n: 150, p: 0.027, redraw: true}
rewiring: {p: 0.5, to: random}
zealots: [{opinion: 0, count: 4}, {opinion: 2, count: 3, stubbornness: 0.7}]
interventions: [{at: 5.1, until: 20, count: 10, backfire: 0.3}]
scenarios: [{name: noisy, noise: 0.02}, {name: same, rewiring: {p: 0.7, to: same}}, {name: agreeing, until: consensus, limit: 500,
  zealots: [], interventions: [], rewiring: {p: 0.2, to: same}}]
`

func TestRecordChangesNothingOfARewiredNetwork(t *testing.T) {
	t.Parallel()
	all := lab.Run(t, lab.Parse(t, rewiringStudy))
	thinned := lab.Run(t, lab.Parse(t, rewiringStudy, "record={events: 2, every: 0.5, active_links: true}"))
	lab.Verify(t, all)
	lab.Verify(t, thinned)
	const links = "select scenario, t, round(share, 12) from active_links" // the runs are added up in another order
	for _, query := range []string{links, "from runs", "from rewirings where run < 2", "from fragments where run < 2"} {
		o := queries.Options{Step: 0.5}
		got, want := ask.With(t, thinned, query+" order by all", o), ask.With(t, all, query+" order by all", o)
		if !reflect.DeepEqual(got, want) || len(want) < 6 {
			t.Errorf("%s differs", query)
		}
	}
	if rows := ask.Rows(t, thinned, "from rewirings where run >= 2"); len(rows) > 0 {
		t.Errorf("%d rewirings of other runs are kept", len(rows))
	}
}

// history returns a run's changes in the order in which PlayAll gives them, having stopped on the way.
func history(t *testing.T, dir string, run int) (seqs []int64, rewirings int) {
	d := lab.Open(t, dir)
	for r, err := range d.Runs(testkit.Must(d.Scenarios())[0], run) {
		testkit.Check(t, err)
		var events int64
		for _, until := range []float64{0, 7.3, math.Inf(1)} {
			testkit.Check(t, r.PlayAll(until, func(e, w *tables.Batch) error {
				before := events
				events += int64(e.Len())
				for _, seq := range table.RewiringsOf(w).Seq {
					if seq < before || seq > events {
						t.Fatalf("a rewiring before event %d comes with the events %d to %d", seq, before, events)
					}
				}
				seqs, rewirings = append(seqs, table.RewiringsOf(w).Seq...), rewirings+w.Len()
				return nil
			}))
		}
	}
	return seqs, rewirings
}

func TestALongRunGivesItsChangesInOrderWhetherKeptOrNot(t *testing.T) {
	t.Parallel()
	const spec = "{runs: 2, until: 80, noise: 0.1, graph: {model: barabasi_albert, n: 30000, m: 2}, rewiring: {p: 0.8, to: random}}"
	kept := lab.Run(t, lab.Parse(t, spec))
	lab.Verify(t, kept)
	stored, count := history(t, kept, 1)
	simulated, _ := history(t, lab.Run(t, lab.Parse(t, spec, "record={events: 0}")), 1)
	want := ask.Rows(t, kept, "select count(*) as n from rewirings where run = 1")[0].Number("n")
	if float64(count) != want || count < 1<<18 || !reflect.DeepEqual(stored, simulated) {
		t.Errorf("%d of %g rewirings are played, or those that are simulated again differ", count, want)
	}
}

// The last graph is made in SQL here: each edge is there if it was last added, or never dropped.
func TestFragmentsAndActiveLinksAgreeWithSQL(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Parse(t, "{runs: 4, until: 3, graph: {model: erdos_renyi, n: 60, p: 0.04}, rewiring: {p: 0.7, to: random}}"))
	const last = `with recursive moves as (
		select run, source as a, target as b, 1 as change from edges, runs
		union all select run, unnest([node, dropped, node, added]), unnest([dropped, node, added, node]), unnest([-1, -1, 1, 1]) from rewirings
	), last as (select run, a, b from moves group by all having sum(change) = 1),
	reach as (select run, node as a, node as b from initial union select run, reach.a, last.b from reach join last using (run) where last.a = reach.b),
	parts as (select run, a, min(b) as part, count(*) as size from reach group by all),
	opinions as (
		select run, node, coalesce(arg_max(events.opinion, seq), initial.opinion) as opinion
		from initial left join events using (run, node) group by run, node, initial.opinion
	) `
	want := ask.Rows(t, dir, last+"select run, count(distinct part) as components, max(size) / 60 as largest_share from parts group by run order by run")
	if got := ask.Rows(t, dir, "select * exclude (scenario) from fragments"); !reflect.DeepEqual(got, want) || len(got) != 4 {
		t.Errorf("got %v, want %v", got, want)
	}
	links := ask.Rows(t, dir, last+"select avg((x.opinion != y.opinion)::int) as share from last, opinions x, opinions y "+
		"where x.run = last.run and y.run = last.run and x.node = a and y.node = b")
	got := ask.With(t, dir, "from active_links where t = 3", queries.Options{Step: 1})
	testkit.Near(t, "the active links", got[0].Number("share"), links[0].Number("share"), 1e-12)
}

func TestFragmentsOfNetworksThatStay(t *testing.T) {
	t.Parallel()
	file := testkit.Write(t.TempDir(), "edges.txt", "a b\nc b\nd e\n")
	dir := lab.Run(t, lab.Parse(t, fmt.Sprintf(`{runs: 1, scenarios: [{name: apart, graph: {file: %q, direction: influences}},
		{name: grown, graph: {model: complete, n: 5}, interventions: [{at: 1, count: 2, mode: add}]}]}`, file)))
	if got := fmt.Sprint(ask.Rows(t, dir, "select components as c, largest_share as s from fragments")); got != "[map[c:2 s:0.6] map[c:1 s:1]]" {
		t.Errorf("got %s", got)
	}
}

func TestWhatCannotBeRewiredIsRefusedWithTheReason(t *testing.T) {
	dir := t.TempDir()
	weighted, plain := testkit.Write(dir, "weighted.txt", "a b 1\nb c 2\n"), testkit.Write(dir, "plain.txt", "a b\nb c\n")
	for override, reason := range map[string]string{
		"graph={model: complete, n: 10}":                     "nobody is left to link to",
		"graph={file: " + weighted + "}":                     "`weights: false`",
		"graph={file: " + plain + ", direction: influences}": "a directed graph",
		"rule=majority": "with the rule majority",
		"update=link":   "with the update link",
		"interventions=[{at: 1, count: 1, mode: add}]":         "with outsiders",
		"interventions=[{at: 1, target: 0.9, place: optimal}]": "only for a fixed network",
		"zealots=[{opinion: 0, count: 1, place: optimal}]":     "only for a fixed network",
		"rewiring={p: 1.5, to: same}":                          "from 0 to 1",
		"rewiring={p: 0.5}":                                    "to: same",
		"rewiring=0.5":                                         "a mapping",
		"format_version=1":                                     "format 1 has no room",
		"engine=1":                                             "which engine 1 lacks",
	} {
		const spec = "{graph: {model: erdos_renyi, n: 30, p: 0.3}, rewiring: {p: 0.5, to: same}, zealots: [{opinion: 0, count: 1}]}"
		_, err := config.Parse([]byte(spec), "study.yaml", override)
		testkit.Fails(t, err, reason)
	}
}
