package zealot_test

import (
	"fmt"
	"math"
	"strconv"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

func meanAt(t *testing.T, s *config.Scenario, time float64) float64 {
	return testkit.Must(s.MeansAt(t.Context(), []float64{time})).MeanN1[0]
}

func checkExactCourse(t *testing.T, name string, s *config.Scenario, means map[string]float64, variance float64) {
	t.Helper()
	if len(means) == 0 {
		t.Errorf("%s has no means to check", name)
	}
	for time, mean := range means {
		testkit.Near(t, name+" at "+time, meanAt(t, s, testkit.Must(strconv.ParseFloat(time, 64))), mean, 1e-7)
	}
	sd := testkit.Must(s.Spread(t.Context())).SDN1
	testkit.Near(t, name+"'s variance", sd*sd, variance, 1e-7)
}

func TestTheWayAndTheSpreadMatchTheReference(t *testing.T) {
	t.Parallel()
	dynamics := dynamicsCases()
	for _, name := range []string{"voter", "activity", "link", "invasion"} {
		c := dynamics[name]
		s := c.experiment(t).Scenarios[0]
		checkExactCourse(t, name, s, c.Exact.MeanAt, c.Exact.Variance)
		testkit.Near(t, name+"'s active links", testkit.Must(s.Spread(t.Context())).ActiveLinks, c.Exact.ActiveLinks, 1e-7)
	}
	checkExactCourse(t, "biased", dynamics["biased"].experiment(t).Scenarios[0], map[string]float64{"1": math.NaN()}, math.NaN())
	campaign := dynamics["campaign"] // whose partial zealots come at 0.75, and leave no trace at equilibrium
	sd := testkit.Must(campaign.experiment(t, "interventions=[]").Scenarios[0].Spread(t.Context())).SDN1
	checkExactCourse(t, "campaign", campaign.experiment(t).Scenarios[0],
		map[string]float64{"0.5": campaign.Exact.MeanAt["0.5"], "1": math.NaN()}, sd*sd)

	var exact map[string]exactCase
	testkit.ReadJSON(testkit.Data("reference/exact.json"), &exact)
	for _, name := range []string{"undirected", "directed", "weighted", "three_opinions", "noise"} {
		c := exact[name]
		checkExactCourse(t, name, lab.Parse(t, c.spec(t.TempDir())).Scenarios[0], c.Exact.FromZero, c.Exact.Variance)
	}
}

func TestTheSpreadOnACompleteGraph(t *testing.T) {
	t.Parallel()
	const spec = "{graph: {model: complete, n: 100}, initial: {opinion: 0}, zealots: [%s]}"
	both := lab.Parse(t, fmt.Sprintf(spec, "{opinion: 0, count: 20}, {opinion: 1, count: 40}")).Scenarios[0]
	spread := testkit.Must(both.Spread(t.Context()))
	testkit.Near(t, "the active links", spread.ActiveLinks, 0.44599, 5e-6)
	testkit.Near(t, "the variance, which is a beta-binomial's", spread.SDN1*spread.SDN1, 40.0*40*20*100/(60*60*61), 1e-9)

	one := lab.Parse(t, fmt.Sprintf(spec, "{opinion: 1, count: 10}")).Scenarios[0]
	testkit.Near(t, "the time to consensus", testkit.Must(one.Spread(t.Context())).ConsensusTime, 30.0758, 5e-5)
}

func TestTheExactWayFollowsInterventions(t *testing.T) {
	t.Parallel()
	const spec = `{runs: 2000, until: 8, window: [7, 8], graph: %s, initial: {opinion: 0}, noise: 0.05, zealots: [{opinion: 0, nodes: [0, 1]}],
  interventions: [{at: 1.5, until: 4.5, %s}, {at: 5.5, %s}]}`
	for _, parts := range [][]any{
		{"{model: barabasi_albert, n: 40, m: 2}", "count: 5, place: highest_degree", "nodes: [20, 21], stubbornness: 0"},
		{"{model: complete, n: 40}", "count: 8, backfire: 0.5", "count: 10, mode: add"},
	} {
		e := lab.Parse(t, fmt.Sprintf(spec, parts...))
		rows := ask.Rows(t, lab.Run(t, e), "from trajectory where round(t, 6) in (1, 2, 4, 5, 6, 8)")
		if len(rows) != 6 {
			t.Fatalf("%d times", len(rows))
		}
		for _, r := range rows {
			tolerance := testkit.Sigmas * r.Number("sd_n1") / math.Sqrt(2000)
			testkit.Near(t, fmt.Sprint(parts[0], " at ", r["t"]), r.Number("mean_n1"), meanAt(t, e.Scenarios[0], r.Number("t")), tolerance)
		}
	}
}

func TestTheSettleTimeIsWhenTheMeanHasComeMostOfTheWay(t *testing.T) {
	t.Parallel()
	const spec = `{graph: %s, until: 9000, zealots: [{opinion: 0, nodes: [0, 1, 2]}, {opinion: 1, nodes: [3]}],
  interventions: [{at: 5000, nodes: [20, 30]}]}`
	for _, graph := range []string{"{model: complete, n: 50}", "{model: barabasi_albert, n: 50, m: 2}"} {
		s := lab.Parse(t, fmt.Sprintf(spec, graph)).Scenarios[0]
		time, _, err := testkit.Must(s.Setting()).SettleTime(t.Context(), []int32{20, 30}, 0)
		testkit.Check(t, err)
		start, end := meanAt(t, s, 5000), testkit.Must(s.Predict()).MeanN1
		left := func(after float64) float64 { return (end - meanAt(t, s, 5000+after)) / (end - start) }
		if !(left(0.99*time) > 0.05 && left(1.01*time) < 0.05) {
			t.Errorf("%s: at %g, %g of the way is left", graph, time, left(time))
		}
	}
}

func TestTheSharesOfAllOpinionsAddUp(t *testing.T) {
	t.Parallel()
	s := lab.Parse(t, `{graph: {model: barabasi_albert, n: 30, m: 2}, opinions: 3, noise: 0.1,
  zealots: [{opinion: 0, nodes: [0]}, {opinion: 1, nodes: [5]}, {opinion: 2, nodes: [7, 8]}]}`).Scenarios[0]
	holders := func(opinion int) float64 { return testkit.Must(testkit.Must(s.SettingFor(opinion)).Solve()).N1() }
	testkit.Near(t, "all opinions", holders(0)+holders(1)+holders(2), 30, 1e-6)
	testkit.Near(t, "all but 1", testkit.Must(testkit.Must(s.Setting()).Inverted().Solve()).N1(), holders(0)+holders(2), 1e-6)
}
