package zealot_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
	"github.com/zealot-sim/zealot/queries"
)

func withinItsError(t *testing.T, row testkit.Row, figure, stderr string, want float64) {
	t.Helper()
	testkit.Near(t, fmt.Sprint(figure, " in ", row), row.Number(figure), want, testkit.Sigmas*row.Number(stderr))
}

func TestTheMeasuresOfTheReference(t *testing.T) {
	t.Parallel()
	for name, c := range reference.Cases() {
		if c.Exact.AbsM == 0 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			dir := lab.Run(t, c.Experiment(t, "runs=1500", "until=200", "window=[100, 200]"))
			order := ask.Rows(t, dir, "magnetisation")[0]
			if opinions, _ := c.Model.Spec["opinions"].(float64); opinions > 2 {
				if order["abs_m"] != nil {
					t.Errorf("%g opinions have the magnetisation %v", opinions, order)
				}
			} else {
				withinItsError(t, order, "abs_m", "abs_m_stderr", c.Exact.AbsM)
				withinItsError(t, order, "susceptibility", "susceptibility_stderr", c.Exact.Susceptibility)
				withinItsError(t, order, "binder", "binder_stderr", c.Exact.Binder)
			}

			links := ask.With(t, dir, "active_links", queries.Options{Step: 0.5})
			withinItsError(t, links[len(links)-1], "share", "stderr", c.Exact.ActiveLinks)
			for time, want := range c.Exact.ActiveLinksAt {
				withinItsError(t, links[int(2*reference.Time(time))], "share", "stderr", want)
			}
			for _, row := range ask.With(t, dir, "from group_shares where opinion = 1 and t = 3", queries.Options{Step: 1}) {
				withinItsError(t, row, "share", "stderr", c.Exact.MeanAt["3"]/float64(c.Model.N))
			}
		})
	}
}

func TestTheConsensusTimesOfTheReference(t *testing.T) {
	t.Parallel()
	cases := reference.Cases()
	for _, name := range []string{"consensus", "consensus_invasion", "consensus_biased"} {
		dir := lab.Run(t, cases[name].Experiment(t, "runs=20000"))
		lab.Verify(t, dir)
		row := ask.Rows(t, dir, "consensus")[0]
		withinItsError(t, row, "mean_time", "stderr", cases[name].Exact.MeanTime)
		withinItsError(t, row, "won_by_1", "won_by_1_stderr", cases[name].Exact.WonBy1)
	}
}

// An interval of 1.96 standard errors should cover the exact value for 95% of the seeds.
func TestTheStandardErrorsAreRight(t *testing.T) {
	t.Parallel()
	const seeds = 400
	sweep := fmt.Sprintf("sweep.seed={from: 1, to: %d, step: 1}", seeds)
	covers := func(rows []testkit.Row, figure, stderr string, want float64) {
		covered := 0.0
		for _, row := range rows {
			if math.Abs(row.Number(figure)-want) <= 1.96*row.Number(stderr) {
				covered++
			}
		}
		testkit.Near(t, "the coverage of "+figure, covered/seeds, 0.95, testkit.Sigmas*math.Sqrt(0.95*0.05/seeds))
	}

	c := reference.Cases()["voter"]
	dir := lab.Run(t, c.Experiment(t, sweep, "runs=100", "until=100", "window=[60, 100]", "record={events: 0, every: 2, active_links: true}"))
	order := ask.Rows(t, dir, "magnetisation")
	covers(order, "abs_m", "abs_m_stderr", c.Exact.AbsM)
	covers(order, "susceptibility", "susceptibility_stderr", c.Exact.Susceptibility)
	covers(order, "binder", "binder_stderr", c.Exact.Binder)
	covers(ask.Rows(t, dir, "from active_links where t = 2"), "share", "stderr", c.Exact.ActiveLinksAt["2"])
	covers(ask.Rows(t, dir, "from group_shares where t = 2 and opinion = 1"), "share", "stderr", c.Exact.MeanAt["2"]/9)

	c = reference.Cases()["consensus"]
	times := ask.Rows(t, lab.Run(t, c.Experiment(t, sweep, "runs=200", "record={events: 0}")), "consensus")
	covers(times, "mean_time", "stderr", c.Exact.MeanTime)
	covers(times, "won_by_1", "won_by_1_stderr", c.Exact.WonBy1)
}

func TestRunsThatReachNoConsensusGiveNoMeanTime(t *testing.T) {
	t.Parallel()
	const spec = `{runs: 400, until: consensus, graph: {model: complete, n: 20},
  scenarios: [{name: all}, {name: most, limit: 20}, {name: few, limit: 5}]}`
	dir := lab.Run(t, lab.Parse(t, spec))
	settling := ask.Rows(t, dir, "convergence")
	for i, row := range ask.Rows(t, dir, "consensus") {
		known := fmt.Sprint(row["mean_time"] != nil, settling[i]["mean_consensus_time"] != nil, row["median_time"] != nil, row["won_by_1"] != nil)
		if want := []string{"true true true true", "false false true true", "false false false true"}[i]; known != want {
			t.Errorf("%v, with %v", row, settling[i])
		}
	}
}

func TestAStepOfTheGridIsNoSettlingTime(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Parse(t, "{runs: 200, until: 1e6, graph: {model: complete, n: 30}, zealots: [{opinion: 1, count: 3}]}"))
	if row := ask.Rows(t, dir, "convergence")[0]; row["settle_time"] != nil {
		t.Errorf("at a step of 500 it gives %v", row)
	}
	settled := ask.With(t, dir, "convergence", queries.Options{Step: 1})[0].Number("settle_time")
	testkit.Near(t, "the settling time", settled, math.Log(20)*29/3, 10) // the mean of 200 runs crosses the mark within some steps
}

// Under noise a run goes on after its first consensus, so its last state does not say who won. Format 1 does not store that.
func TestTheWinnerIsFoundInBothFormats(t *testing.T) {
	t.Parallel()
	const spec = "{engine: 1, runs: 300, until: 30, noise: 0.2, graph: {model: complete, n: 4}}"
	first := ask.Rows(t, lab.Run(t, lab.Parse(t, spec, "format_version=1")), "from endings select run, won order by run")
	second := ask.Rows(t, lab.Run(t, lab.Parse(t, spec)), "from endings select run, won order by run")
	if fmt.Sprint(first) != fmt.Sprint(second) {
		t.Error("the winners differ")
	}
}

func TestEachRunHasItsOwnGraph(t *testing.T) {
	t.Parallel()
	const spec = `{runs: 600, until: 60, window: [30, 60], graph: {model: erdos_renyi, n: 12, p: 0.4, redraw: true},
  zealots: [{opinion: 0, count: 1}, {opinion: 1, count: 2}], scenarios: [{name: drawn}, {name: hubs, runs: 5,
  zealots: [{opinion: 1, count: 1, place: highest_degree}]}]}`
	e := lab.Parse(t, spec)
	dir := lab.Run(t, e)
	lab.Verify(t, dir) // which holds each source against the run's own graph
	withinItsError(t, ask.Rows(t, dir, "errors")[0], "mean_n1", "stderr", e.Scenarios[0].Phi)

	got := ask.Rows(t, dir, `select
  (select count(distinct shape) from (select list((source, target) order by source, target) as shape from edges group by draw)) as shapes,
  (select count(*) from runs where draw <> run) as strays,
  (select count(*) from node_means where scenario = 'drawn') as nodes,
  (select count(*) from initial join nodes on nodes.node = initial.node and draw = run
    where scenario = 'hubs' and stubbornness = 1 and degree = (from nodes n select max(degree) where n.draw = run)) as hubs`)[0]
	if want := "map[hubs:5 nodes:12 shapes:600 strays:0]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
