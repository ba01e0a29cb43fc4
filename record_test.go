package zealot_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func recorded(t *testing.T, overrides ...string) string {
	return lab.Run(t, testkit.Must(config.Load(testkit.Data("engine2/recorded.yaml"), overrides...)))
}

func sameRows(t *testing.T, what string, got, want []testkit.Row) {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%s has %d rows, want %d", what, len(got), len(want))
	}
	for i, row := range want {
		for column, value := range row {
			if _, isNumber := value.(float64); isNumber && math.Abs(got[i].Number(column)-row.Number(column)) <= 1e-9 {
				continue
			}
			if !reflect.DeepEqual(got[i][column], value) {
				t.Fatalf("%s has %v, want %v", what, got[i], row)
			}
		}
	}
}

// histories returns every run's start, events and end.
func histories(t *testing.T, dir string) (all []any) {
	d := lab.Open(t, dir)
	for _, s := range testkit.Must(d.Scenarios()) {
		for run, err := range d.Runs(s, dataset.AllRuns) {
			testkit.Check(t, err)
			var digest table.Digest
			start := fmt.Sprint(run.Opinion, run.Stubbornness)
			testkit.Check(t, run.Play(math.Inf(1), func(b *tables.Batch) error { digest.Add(b); return nil }))
			all = append(all, fmt.Sprint(s.Name, run.Number, start, digest.Sum(), run.Opinion, run.Stubbornness))
		}
	}
	return all
}

func TestRecordChangesNoAnswer(t *testing.T) {
	t.Parallel()
	const noEvents = "{events: 0, every: 0.5, active_links: true}"
	whole, byRecord := recorded(t), map[string]string{}
	wholeHistories := histories(t, whole)
	for _, record := range []string{"{events: 2, every: 0.5, active_links: true, attribute: CAMP}", noEvents, "{events: all, every: 0.7}"} {
		dir := recorded(t, "record="+record)
		faults := testkit.Must(lab.Open(t, dir).Verify(t.Context(), dataset.Checks{Sample: 10}))
		if len(faults) > 0 || !reflect.DeepEqual(histories(t, dir), wholeHistories) {
			t.Errorf("under %s the runs are others, or have the faults %v", record, faults)
		}
		byRecord[record] = dir
	}

	compare := func(query string, o queries.Options) {
		want := ask.With(t, whole, query, o)
		for record, dir := range byRecord {
			if o.Attribute == "" || record != noEvents { // which has kept nothing of an attribute
				sameRows(t, fmt.Sprintf("%s with %+v under %s", query, o, record), ask.With(t, dir, query, o), want)
			}
		}
	}
	for _, query := range []string{"errors", "run_means", "stationary", "magnetisation", "consensus", "from runs order by all"} {
		compare(query, queries.Options{})
	}
	short := []string{"added", "three", "still", "crowd", "agreeing"}
	for _, o := range []queries.Options{{Step: 0.5, Scenarios: short}, {Step: 3.5, Scenarios: short}, {Step: 7, Scenarios: []string{"long"}}} {
		for _, query := range []string{"trajectory", "convergence", "active_links", "group_shares"} {
			compare(query, o)
		}
		o.Attribute = "camp"
		compare("group_shares", o)
	}
}

// The same two measures as joins, which share nothing with the code that plays the events.
func TestThePlayedQueriesAgreeWithJoins(t *testing.T) {
	t.Parallel()
	const states = `with changes as (select scenario, run, node, opinion, -1 as seq, 0 as t from initial
  union all select scenario, run, node, opinion, seq, t from events),
states as (
  select scenario, graph, run, moment, node, arg_max(opinion, seq) as opinion
  from changes join scenarios using (scenario) join (select unnest([0, 3, 6, 12]) as moment) on t <= moment group by all
), twins as (select scenario, run, node, twin from interventions where cause = 'add'), `
	const links = states + `arcs as (
  select scenario, run, source, target, weight from runs join scenarios using (scenario) join edges using (graph, draw)
  union all
  select scenario, run, node, target, weight from twins join scenarios using (scenario) join edges using (graph) where source = twin
  union all
  select scenario, run, node, twin, coalesce((from edges e select avg(weight) where e.graph = s.graph and target = twin), 1)
  from twins join scenarios s using (scenario) where scenario <> 'crowd'
  union all
  select scenario, run, a.range, b.range, 1 from runs, range(26) a, range(26) b where scenario = 'crowd' and a.range <> b.range
), by_run as (
  select arcs.scenario, a.moment, sum(weight * (a.opinion <> b.opinion)::int) / sum(weight) as x
  from arcs join states a on (a.scenario, a.run, a.node) = (arcs.scenario, arcs.run, source)
  join states b on (b.scenario, b.run, b.node, b.moment) = (a.scenario, a.run, target, a.moment)
  group by arcs.scenario, arcs.run, a.moment
) select scenario, moment::double as t, avg(x) as share, stddev_samp(x) / sqrt(count(*)) as stderr from by_run group by all order by all`
	const groups = states + `by_run as (
  select scenario, moment, attributes ->> 'camp' as value, avg((opinion = 1)::int) as x
  from states left join twins using (scenario, run, node)
  join nodes on nodes.graph = states.graph and nodes.node = coalesce(twin, states.node) and draw = 0
  group by scenario, run, moment, value
) select scenario, moment::double as t, value, avg(x) as share, stddev_samp(x) / sqrt(count(*)) as stderr from by_run group by all order by all`

	dir := recorded(t)
	o := queries.Options{Step: 3, Attribute: "camp", Scenarios: []string{"added", "three", "still", "crowd", "agreeing"}}
	sameRows(t, "the links", ask.With(t, dir, "from active_links where t in (0, 3, 6, 12) order by all", o), ask.With(t, dir, links, o))
	const played = "select scenario, t, value, share, stderr from group_shares where opinion = 1 and t in (0, 3, 6, 12) order by all"
	sameRows(t, "the groups", ask.With(t, dir, played, o), ask.With(t, dir, groups, o))
}

func TestAQuerySaysWhatWasNotKept(t *testing.T) {
	t.Parallel()
	none, some := lab.Open(t, recorded(t, "record={events: 0, every: 2}")), lab.Open(t, recorded(t, "record={events: 2, every: 2}"))
	limits := func(d *dataset.Dataset, query string, o queries.Options) ([]queries.Limit, error) {
		o.Scenarios = []string{"three"}
		s := testkit.Must(queries.Open(t.Context(), d, o))
		defer s.Close()
		found, _ := s.Limits(query)
		return found, s.Query(t.Context(), query, new(queries.Result))
	}

	for query, key := range map[string]string{
		"node_means": "record.events", "from scenarios, shares": "record.events", "influence": "record.events",
		"with shares as (from shares) from shares": "record.events", "with shares as (select 1) from main.shares": "record.events",
		"active_links": "record.active_links", "group_shares": "record.attribute",
	} {
		o := queries.Options{Attribute: "camp"}
		_, err := limits(none, query, o)
		testkit.Fails(t, err, key)
		found, err := limits(some, query, o)
		found = slices.DeleteFunc(found, func(l queries.Limit) bool { return strings.Contains(l.Note, "direct copies") }) // said of any dataset
		if err != nil || len(found) != 1 {
			t.Errorf("%s gives the limits %v and %v", query, found, err)
		}
	}
	_, err := limits(some, "errors", queries.Options{Window: &[2]float64{1, 2}})
	testkit.Fails(t, err, "set `window`")
	_, err = limits(some, "trajectory", queries.Options{Step: 1})
	testkit.Fails(t, err, "set `record.every`")

	for _, query := range []string{
		"errors", "trajectory", "select t, active_links, 1 as shares from samples",
		"with shares as (from dwell), influence as (from shares) from influence -- not node_means",
	} {
		if found, err := limits(none, query, queries.Options{Window: &[2]float64{3.3, 11}}); err != nil || found != nil {
			t.Errorf("%s gives the limits %v and %v", query, found, err)
		}
	}

	// The kept runs alone are a dataset of two runs.
	sameRows(t, "node_means", ask.Rows(t, some.Dir, "node_means"), ask.Rows(t, recorded(t, "runs=2"), "node_means"))
	sameRows(t, "shares", ask.Rows(t, some.Dir, "shares"), ask.Rows(t, recorded(t, "runs=2"), "shares"))
}
