package zealot_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
	"github.com/zealot-sim/zealot/queries"
)

const referenceDigits = 1e-9

func TestContinuousReferenceCasesThroughThePipeline(t *testing.T) {
	t.Parallel()
	for name, c := range reference.ContinuousCases() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := lab.Run(t, c.Experiment(t, "until=8", "runs=4000"))
			lab.Verify(t, dir)
			rows := ask.With(t, dir, "polarisation", queries.Options{Step: 1})
			for key, measures := range c.Exact.At {
				row := rows[int(reference.Time(key))]
				for measure, want := range measures {
					stderr := math.Hypot(row.Number(measure+"_stderr"), c.Exact.Stderr[key][measure])
					testkit.Near(t, measure+" at "+key, row.Number(measure), want, testkit.Sigmas*stderr+referenceDigits)
				}
			}
			last := ask.Rows(t, dir, "select last from positions where run = 0 order by node")
			for node, want := range c.Exact.Last {
				testkit.Near(t, "a last opinion", last[node].Number("last"), want, referenceDigits)
			}

			if c.Exact.End != nil {
				checkLimits(t, c)
			}
		})
	}
}

// checkLimits holds a late time of some runs to the limits. Under Deffuant's rule and noise, the nodes go on moving there.
func checkLimits(t *testing.T, c reference.ContinuousCase) {
	const runs, end = 300, 200
	dir := lab.Run(t, c.Experiment(t, fmt.Sprint("until=", end), fmt.Sprint("runs=", runs)))
	row := ask.With(t, dir, "polarisation", queries.Options{Step: end})[1]
	for measure, want := range c.Exact.End {
		testkit.Near(t, measure+" in the end", row.Number(measure), want, testkit.Sigmas*row.Number(measure+"_stderr")+referenceDigits)
	}

	spreads := ask.Rows(t, dir, "select stddev_samp(last) as sd from positions group by node order by node")
	for node, row := range ask.With(t, dir, "node_means", queries.Options{Window: &[2]float64{end - 20, end}}) {
		stderr := spreads[node].Number("sd") / math.Sqrt(runs) // which an average over time only lowers
		testkit.Near(t, "a node's mean", row.Number("mean"), c.Exact.NodeMeans[node], testkit.Sigmas*stderr+referenceDigits)
	}
}

// bounded runs a spec of Hegselmann and Krause's synchronous model until it has settled.
func bounded(t *testing.T, n int, keys string) string {
	const spec = "{opinions: continuous, rule: hegselmann_krause, update: synchronous, until: settled, runs: 1, graph: {model: complete, n: %d}, %s}"
	return lab.Run(t, lab.Parse(t, fmt.Sprintf(spec, n, keys)))
}

func hasClusters(t *testing.T, dir, sizes string, opinions ...float64) {
	t.Helper()
	rows := ask.Rows(t, dir, "clusters")
	if got := fmt.Sprint(testkit.Column(rows, "size")); got != sizes {
		t.Fatalf("the clusters have the sizes %s, want %s", got, sizes)
	}
	for i, want := range opinions {
		testkit.Near(t, "a cluster's opinion", rows[i].Number("opinion"), want, 5e-7)
	}
}

func TestKnownResultsOfHegselmannAndKrause(t *testing.T) {
	t.Parallel()
	steps := func(dir string) float64 { return ask.Rows(t, dir, "runs")[0].Number("settled_time") }
	wholeNumbers := func(n int) string { return bounded(t, n, fmt.Sprintf("initial: even, range: [1, %d], epsilon: 1", n)) }
	hasClusters(t, wholeNumbers(5), "[5]", 3)
	hasClusters(t, wholeNumbers(6), "[3 3]", 4613./1728)
	thirty := wholeNumbers(30)
	hasClusters(t, thirty, "[3 3 3 3 3 3 3 3 3 3]")
	testkit.Near(t, "the steps of 30 nodes", steps(thirty), 26, 0)

	wide := bounded(t, 100, "initial: even, epsilon: 0.25")
	hasClusters(t, wide, "[100]", 0.5)
	testkit.Near(t, "the steps to consensus", steps(wide), 9, 0)
	hasClusters(t, bounded(t, 100, "initial: even, epsilon: 0.15"), "[35 30 35]", 0.223723, 0.5, 0.776277)
}

func TestMoreRadicalsWinFewerFollowers(t *testing.T) {
	t.Parallel()
	people := "id,start\n"
	for i := range 50 {
		people += fmt.Sprintln(i, ",", float64(i+1)/51)
	}
	nodes := testkit.Write(t.TempDir(), "people.csv", strings.ReplaceAll(people, " ", ""))
	e := testkit.Must(config.Load("radicals", "graph.nodes="+nodes, "initial={attribute: start}", "sweep={interventions.0.count: [3, 5, 10, 20, 50]}"))

	const followers = "select count(*) filter (zealot = 0 and last > 0.99) as won from positions group by scenario order by count(*)"
	if got := fmt.Sprint(testkit.Column(ask.Rows(t, lab.Run(t, e), followers), "won")); got != "[0 23 15 12 11]" {
		t.Errorf("the radicals win %s", got)
	}
}

func TestDeffuantsClustersOnALargeCompleteGraph(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, testkit.Must(config.Load("bounded-confidence",
		"graph.n=20000", "runs=1", "until=80", "record={events: 0, every: 80}", "sweep={epsilon: [0.15, 0.25, 0.28]}")))
	major := ask.Rows(t, dir, "select count(*) as major from clusters where size > 2000 group by epsilon order by epsilon")
	if got := fmt.Sprint(testkit.Column(major, "major")); got != "[3 2 1]" {
		t.Errorf("the major clusters are %s", got)
	}
	for _, row := range ask.Rows(t, dir, "select favg(last) - favg(first) as drift from positions group by scenario") {
		testkit.Near(t, "the drift of the mean", row.Number("drift"), 0, 1e-13)
	}
}

// A node that goes all the way to its source copies it. The disagreement between 0 and 1 is then the share of active links.
func TestGoingAllTheWayIsTheVoterModel(t *testing.T) {
	t.Parallel()
	const n, runs, end = 12, 5000, 40
	const spec = `{runs: 5000, until: 40, graph: {model: barabasi_albert, n: 12, m: 2}, initial: {opinion: 0},
  zealots: [{opinion: 0, nodes: [3]}, {opinion: 1, nodes: [0, 7]}]}`
	voter := lab.Parse(t, spec).Scenarios[0]
	dir := lab.Run(t, lab.Parse(t, spec, "opinions=continuous", "mu=1", "mutual=false"))
	rows := ask.With(t, dir, "polarisation", queries.Options{Step: 1})

	times := []float64{1, 2, 4, 8, end}
	for i, want := range testkit.Must(voter.MeansAt(t.Context(), times)).MeanN1 {
		row := rows[int(times[i])]
		testkit.Near(t, "the mean", row.Number("mean"), want/n, testkit.Sigmas*row.Number("mean_stderr"))
	}

	spread, last := testkit.Must(voter.Spread(t.Context())), rows[end]
	testkit.Near(t, "the disagreement", last.Number("disagreement"), spread.ActiveLinks, testkit.Sigmas*last.Number("disagreement_stderr"))
	mean := testkit.Must(theory.Predict(testkit.Must(voter.Model()))).MeanN1
	squares := ask.Rows(t, dir, fmt.Sprintf("select (sum(last) - %v) ^ 2 as square from positions group by run", mean))
	testkit.MeanIs(t, "the variance of N1", testkit.Column(squares, "square")[:runs], spread.SDN1*spread.SDN1)
	if between := ask.Rows(t, dir, "from moves where opinion not in (0, 1) limit 1"); len(between) > 0 {
		t.Errorf("an opinion lies between 0 and 1: %v", between)
	}
}
