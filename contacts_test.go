package zealot_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
	"github.com/zealot-sim/zealot/queries"
)

func TestContactReferenceCasesThroughThePipeline(t *testing.T) {
	t.Parallel()
	for name, c := range reference.ContactCases() {
		for _, paired := range []string{"paired=false", "paired=true"} {
			t.Run(name+" "+paired, func(t *testing.T) {
				t.Parallel()
				dir := lab.Run(t, c.Experiment(t, "runs=10000", paired))
				lab.Verify(t, dir)
				for key, mean := range c.Exact.MeanAt {
					n1 := testkit.Column(ask.Rows(t, dir, `select coalesce(arg_max(n1, seq), any_value(n1_start))::int as n1
						from runs left join (from events where t <= `+key+`) using (run) group by run`), "n1")
					testkit.MeanIs(t, "N1 at "+key, n1, mean)
					for i := range n1 {
						n1[i] = (n1[i] - mean) * (n1[i] - mean)
					}
					testkit.MeanIs(t, "its variance at "+key, n1, c.Exact.SDAt[key]*c.Exact.SDAt[key])
				}
			})
		}
	}
}

func TestContactReferenceCasesArePredicted(t *testing.T) {
	t.Parallel()
	for name, c := range reference.ContactCases() {
		for key, want := range c.Exact.MeanAt {
			if name == "shuffled" || name == "spells" { // the second has the majority rule
				want = math.NaN()
			}
			course := testkit.Must(c.Experiment(t).Scenarios[0].MeansAt(t.Context(), []float64{reference.Time(key)}))
			testkit.Near(t, name+" at "+key, course.MeanN1[0], want, referenceDigits)
			if math.IsNaN(want) == (course.Note == "") {
				t.Errorf("%s has the note %q", name, course.Note)
			}
		}
	}
}

func messagesOfCopenhagen(t *testing.T, overrides ...string) *config.Experiment {
	const spec = "{graph: {file: %q, direction: influences}, contacts: {unit: 86400, chance: 0.5}, initial: {opinion: 0}}"
	return lab.Parse(t, fmt.Sprintf(spec, testkit.Shared(t, "networks/copenhagen-sms.csv")), overrides...)
}

func TestTheOrderOfRealMessagesMatters(t *testing.T) {
	t.Parallel()
	var zealots []string
	g := testkit.Must(messagesOfCopenhagen(t).Networks[0].Graph())
	for v := range g.Len() {
		if strings.HasSuffix(g.Name(v), "0") {
			zealots = append(zealots, g.Name(v))
		}
	}
	e := messagesOfCopenhagen(t, "runs=2000", "record={events: 2}", "zealots=[{opinion: 1, nodes: ["+strings.Join(zealots, ", ")+"]}]",
		"sweep={contacts.order: [observed, reversed, shuffled]}")
	dir := lab.Run(t, e)

	for i, want := range []struct{ mean, stderr float64 }{{161.10293, 0}, {154.97184, 0}, {188.48, 0.06}} {
		s := e.Scenarios[i]
		end := ask.Rows(t, dir, "select avg(n1_end) as mean, stddev_samp(n1_end) / sqrt(count(*)) as stderr from runs", s.Name)[0]
		testkit.Near(t, s.Name, end.Number("mean"), want.mean, testkit.Sigmas*math.Hypot(end.Number("stderr"), want.stderr))
		if want.stderr == 0 {
			testkit.Near(t, s.Name+", predicted", testkit.Must(s.MeansAt(t.Context(), []float64{s.Until})).MeanN1[0], want.mean, 5e-6)
		}
	}
}

func TestAPlanForRealMessagesBeatsTheBestConnected(t *testing.T) {
	t.Parallel()
	s := messagesOfCopenhagen(t).Scenarios[0]
	search := theory.Search{Setting: testkit.Must(s.SettingWithin(1, s.Until)), Target: 1, Max: new(10)}
	plan := testkit.Must(search.Run(t.Context()))
	testkit.Near(t, "what the plan reaches", plan.Reached*float64(s.N), 116.47982, 5e-6)
	for i, want := range []string{"176", "485", "512"} {
		if got := search.Setting.Graph.Name(int(plan.Steps[i].Node)); got != want {
			t.Errorf("step %d converts %s, want %s", i+1, got, want)
		}
	}

	search.ByDegree = true
	testkit.Near(t, "what the best-connected reach", testkit.Must(search.Run(t.Context())).Reached*float64(s.N), 95.42203, 5e-6)
}

// Each edge is there twice over for a while, and still weighs 1.
func TestSpellsThatLastTheWholeRunGiveTheLawOfTheFixedNetwork(t *testing.T) {
	t.Parallel()
	const runs, spec = 4000, `{runs: %d, until: 4, initial: {opinion: 0}, graph: {file: %q, direction: %s, columns: {time: start, end: end}},
  zealots: [{opinion: 1, nodes: [0]}, {opinion: 0, nodes: [5]}], interventions: [{at: 1.5, nodes: [7]}],
  scenarios: [{name: fixed}, {name: spells, contacts: {}}], %s}`
	g, list := graph.BarabasiAlbert(9, 2, 1), "source,target,start,end\n"
	for v := range g.Len() {
		for u := range g.Weighted(v) {
			if int(u) < v {
				list += fmt.Sprintf("%d,%d,0,3\n%[1]d,%[2]d,%d,4\n", u, v, v%4)
			}
		}
	}
	file := testkit.Write(t.TempDir(), "spells.csv", list)

	for i, rule := range []string{
		"rule: voter, noise: 0.2, opinions: 3, activity: 2",
		"rule: q_voter, q: 2, noise: 0.1",
		"rule: majority, ties: random",
		`rule: rate, rate: "to == 1 ? 3 * heard / (1 + degree) : share / (1 + age)"`,
		"opinions: continuous, rule: deffuant, epsilon: 1, noise: 0.1",
		`opinions: continuous, rule: move, move: "own + (other - own) / degree", mutual: false`,
		"opinions: continuous, rule: hegselmann_krause, epsilon: 0.6, noise: 0.2",
		"opinions: continuous, rule: friedkin_johnsen",
		"opinions: continuous, rule: degroot, update: synchronous, noise: 0.1",
	} {
		t.Run(rule, func(t *testing.T) {
			t.Parallel()
			dir := lab.Run(t, lab.Parse(t, fmt.Sprintf(spec, runs, file, []string{"undirected", "influences"}[i%2], rule)))
			lab.Verify(t, dir)
			for _, row := range ask.With(t, dir, "from effect where scenario = 'spells' and t < 4", queries.Options{Step: 0.75, Against: "fixed"}) {
				testkit.Near(t, fmt.Sprint("the difference at ", row["t"]), row.Number("difference"), 0, testkit.Sigmas*row.Number("stderr"))
			}
		})
	}
}

// A millisecond is a 10^12th of such a time, and the file has the chain backwards.
func TestTimesInMillisecondsKeepTheirOrderAndTheirTies(t *testing.T) {
	t.Parallel()
	file := testkit.Write(t.TempDir(), "chain.csv",
		"time,source,target\n1700000000003,d,e\n1700000000002,c,d\n1700000000001,b,c\n1700000000001,a,b\n1600000000000,e,a\n")
	dir := lab.Run(t, lab.Parse(t, fmt.Sprintf(`{runs: 1, graph: {file: %q, direction: influences}, contacts: {unit: 86400000},
  initial: {opinion: 0}, zealots: [{opinion: 1, nodes: [a]}]}`, file)))

	const query = "select node, rank() over (order by t) as place from events order by seq"
	if rows := ask.Rows(t, dir, query); fmt.Sprint(testkit.Column(rows, "node"), testkit.Column(rows, "place")) != "[1 2 3 4] [1 1 3 4]" {
		t.Errorf("the events are %v", rows)
	}
	stored := ask.Rows(t, dir, `select count(*) as n, count("end") as ends, count(distinct t) as times from contacts`)[0]
	if got := fmt.Sprint(stored["n"], stored["ends"], stored["times"]); got != "5 0 4" {
		t.Errorf("the table contacts has %v", stored)
	}
}
