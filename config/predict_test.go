package config_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
)

func onlyScenario(spec string) *config.Scenario {
	return testkit.Must(parseStudy(spec)).Scenarios[0]
}

func meanAt(t *testing.T, s *config.Scenario, time float64) float64 {
	return testkit.Must(s.MeansAt(t.Context(), []float64{time})).MeanN1[0]
}

func checkExactCourse(t *testing.T, name string, s *config.Scenario, means map[string]float64, variance float64) {
	t.Helper()
	if len(means) == 0 {
		t.Errorf("%s has no means to check", name)
	}
	for time, mean := range means {
		testkit.Near(t, name+" at "+time, meanAt(t, s, reference.Time(time)), mean, 1e-7)
	}
	sd := testkit.Must(s.Spread(t.Context())).SDN1
	testkit.Near(t, name+"'s variance", sd*sd, variance, 1e-7)
}

// linear names the reference models whose means solve linear equations.
var linear = []string{"undirected", "directed", "weighted", "three_opinions", "noise", "voter", "activity", "link", "invasion"}

func TestThePredictedMeansMatchTheReference(t *testing.T) {
	t.Parallel()
	for name, c := range reference.Cases() {
		if c.Exact.Distribution == nil {
			continue
		}
		s := c.Experiment(t).Scenarios[0]
		placedAtRandom := strings.HasPrefix(name, "random_placement")
		if placedAtRandom == math.IsNaN(s.Phi) {
			t.Errorf("%s: phi is %v", name, s.Phi)
		}

		if !placedAtRandom && !slices.Contains(linear, name) {
			c.Exact.Mean, c.Exact.NodeMeans = math.NaN(), nil
		}
		predicted := testkit.Must(s.Predict())
		testkit.Near(t, name+": the mean", predicted.MeanN1, c.Exact.Mean, 1e-8)
		for node, mean := range c.Exact.NodeMeans {
			testkit.Near(t, fmt.Sprint(name, ": the mean of node ", node), predicted.Means[node], mean, 1e-8)
		}
	}
}

func TestTheWayAndTheSpreadMatchTheReference(t *testing.T) {
	t.Parallel()
	cases := reference.Cases()
	for _, name := range linear {
		c := cases[name]
		s := c.Experiment(t).Scenarios[0]
		checkExactCourse(t, name, s, c.Exact.MeanAt, c.Exact.Variance)
		if c.Exact.ActiveLinks > 0 {
			testkit.Near(t, name+"'s active links", testkit.Must(s.Spread(t.Context())).ActiveLinks, c.Exact.ActiveLinks, 1e-7)
		}
	}
	checkExactCourse(t, "biased", cases["biased"].Experiment(t).Scenarios[0], map[string]float64{"1": math.NaN()}, math.NaN())

	campaign := cases["campaign"] // whose partial zealots come at 0.75, and leave no trace at equilibrium
	sd := testkit.Must(campaign.Experiment(t, "interventions=[]").Scenarios[0].Spread(t.Context())).SDN1
	checkExactCourse(t, "campaign", campaign.Experiment(t).Scenarios[0],
		map[string]float64{"0.5": campaign.Exact.MeanAt["0.5"], "1": math.NaN()}, sd*sd)
}

func TestTheSpreadOnACompleteGraph(t *testing.T) {
	t.Parallel()
	const spec = "{graph: {model: complete, n: 100}, initial: {opinion: 0}, zealots: [%s]}"
	both := onlyScenario(fmt.Sprintf(spec, "{opinion: 0, count: 20}, {opinion: 1, count: 40}"))
	spread := testkit.Must(both.Spread(t.Context()))
	testkit.Near(t, "the active links", spread.ActiveLinks, 0.44599, 5e-6)
	testkit.Near(t, "the variance, which is a beta-binomial's", spread.SDN1*spread.SDN1, 40.0*40*20*100/(60*60*61), 1e-9)

	one := onlyScenario(fmt.Sprintf(spec, "{opinion: 1, count: 10}"))
	testkit.Near(t, "the time to consensus", testkit.Must(one.Spread(t.Context())).ConsensusTime, 30.0758, 5e-5)
}

func TestTheSettleTimeIsWhenTheMeanHasComeMostOfTheWay(t *testing.T) {
	t.Parallel()
	const spec = `{graph: %s, until: 9000, zealots: [{opinion: 0, nodes: [0, 1, 2]}, {opinion: 1, nodes: [3]}],
  interventions: [{at: 5000, nodes: [20, 30]}]}`
	for _, graph := range []string{"{model: complete, n: 50}", "{model: barabasi_albert, n: 50, m: 2}"} {
		s := onlyScenario(fmt.Sprintf(spec, graph))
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
	s := onlyScenario(`{graph: {model: barabasi_albert, n: 30, m: 2}, opinions: 3, noise: 0.1,
  zealots: [{opinion: 0, nodes: [0]}, {opinion: 1, nodes: [5]}, {opinion: 2, nodes: [7, 8]}]}`)
	holders := func(opinion int) float64 { return testkit.Must(testkit.Must(s.SettingFor(opinion)).Solve()).N1() }
	testkit.Near(t, "all opinions", holders(0)+holders(1)+holders(2), 30, 1e-6)
	testkit.Near(t, "all but 1", testkit.Must(testkit.Must(s.Setting()).Inverted().Solve()).N1(), holders(0)+holders(2), 1e-6)
}
