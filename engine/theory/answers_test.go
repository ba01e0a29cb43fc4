package theory_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
)

func modelOf(t *testing.T, keys string) engine.Model {
	t.Helper()
	e, err := config.Parse([]byte("{"+keys+"}"), "study.yaml")
	testkit.Check(t, err)
	return testkit.Must(e.Scenarios[0].Model())
}

func referenceModel(t *testing.T, name string) engine.Model {
	return testkit.Must(reference.Answers()[name].Experiment(t).Scenarios[0].Model())
}

func follow(t *testing.T, name string, m engine.Model, times ...float64) theory.Curves {
	i := slices.IndexFunc(theory.Methods(), func(method theory.Method) bool { return method.Name == name })
	return testkit.Must(theory.Methods()[i].Follow(t.Context(), m, times))
}

func TestTheApproximationsAreTheReferences(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"approximate_biased", "approximate_q_voter"} {
		exact, m := reference.Answers()[name].Exact, referenceModel(t, name)
		for method, want := range map[string]map[string]map[string]float64{"mean_field": exact.MeanField, "pair": exact.Pair} {
			times := []float64{1, 2, 4, 8}
			curves := follow(t, method, m, times...)
			for i, time := range times {
				what := fmt.Sprint(name, " by ", method, " at ", time)
				testkit.Near(t, what, curves.MeanN1[i], want[fmt.Sprint(time)]["mean_n1"], 1e-7)
				testkit.Near(t, what+", the links", curves.ActiveLinks[i], want[fmt.Sprint(time)]["active_links"], 1e-8)
			}
		}
	}
}

func TestThePairApproximationHasTheVotersPlateau(t *testing.T) {
	t.Parallel()
	for _, k := range []float64{3, 4, 10} {
		curves := follow(t, "pair", modelOf(t, fmt.Sprintf("graph: {model: random_regular, n: 100, k: %g}", k)), 1e15)
		testkit.Near(t, "the active links", curves.ActiveLinks[0], (k-2)/(2*(k-1)), 1e-9)
	}
}

// There the mean field differs from the exact mean only in that a node also hears itself, which is a share of 1 / n.
func TestTheMeanFieldOfALargeCompleteGraphIsNearlyExact(t *testing.T) {
	t.Parallel()
	m := modelOf(t, `graph: {model: complete, n: 100000}, noise: 0.1, activity: 2, initial: {n1: 30000},
  zealots: [{opinion: 0, count: 5000, place: highest_degree}, {opinion: 1, count: 20000, place: highest_degree}]`)
	for i, want := range follow(t, "exact", m, 0, 0.5, 3, 100).MeanN1 {
		testkit.Near(t, "N1", follow(t, "mean_field", m, 0, 0.5, 3, 100).MeanN1[i], want, 1)
	}
}

// Under noise alone no node hears another, so both are exact: a zealot leaves its opinion at 0.1, and comes back at 0.5.
func TestTheApproximationsHeedPartialZealotsWhoAreDrawn(t *testing.T) {
	t.Parallel()
	m := modelOf(t, `graph: {model: barabasi_albert, n: 50, m: 2}, noise: 1, initial: {opinion: 0},
  zealots: [{opinion: 1, count: 10, stubbornness: 0.8}, {opinion: 0, count: 5, place: highest_degree}]`)
	want := 10*(5./6+math.Exp(-0.6*2)/6) + 35*0.5*(1-math.Exp(-2))
	for _, method := range []string{"mean_field", "pair"} {
		testkit.Near(t, method, follow(t, method, m, 2).MeanN1[0], want, 1e-8)
	}
}

func TestTheApproximationsSayWhyTheyCannotServe(t *testing.T) {
	t.Parallel()
	const ring = "graph: {model: lattice, rows: 1, columns: 9, attributes: {x: {uniform: [1, 2]}}}, "
	for want, keys := range map[string]string{
		"directed":           "graph: {model: erdos_renyi, n: 9, p: 0.6, directed: true}",
		"two opinions":       ring + "opinions: 3",
		"edges change":       ring + "rewiring: {p: 0.5, to: same}",
		"activity":           ring + "activity: {attribute: x}",
		"invasion":           ring + "update: invasion",
		"attribute":          ring + "rule: rate, rate: node.x * share",
		"age":                ring + "rule: rate, rate: share / (1 + age)",
		"first intervention": ring + "interventions: [{at: 1, count: 1}]",
		"weights":            fmt.Sprintf("graph: {file: %q}", testkit.Write(t.TempDir(), "edges.txt", "a b 1\nb c 2\n")),
	} {
		if curves := follow(t, "pair", modelOf(t, keys), 2); !strings.Contains(curves.Note, want) || !math.IsNaN(curves.MeanN1[0]) {
			t.Errorf("%s gives %+v", keys, curves)
		}
	}
}

func TestEachZealotHasTheReferencesFollowers(t *testing.T) {
	t.Parallel()
	want := reference.Answers()["attribution"].Exact.Followers
	zealots, note, err := theory.ZealotsOf(referenceModel(t, "attribution"))
	if len(zealots) != len(want) {
		t.Fatal(zealots, note, err)
	}
	for _, z := range zealots {
		testkit.Near(t, "the followers", z.Followers, want[fmt.Sprint(z.Node)], 1e-9)
	}
}

func TestTheOptimalLinksAreTheReferences(t *testing.T) {
	t.Parallel()
	want := reference.Answers()["links"].Exact
	plan := testkit.Must(theory.Linking{Setting: testkit.Must(theory.SettingFor(referenceModel(t, "links"), 1))}.Optimal(t.Context(), 5))
	testkit.Near(t, "the variance at first", plan.Variance(0), want.Variance, 1e-9)
	for i, link := range plan.Links {
		testkit.Near(t, "the variance", link.Variance, want.Greedy[i].Variance, 1e-9)
		if [2]int32{link.Source, link.Target} != want.Greedy[i].Link || plan.Approximate {
			t.Errorf("link %d is %v, want %v; approximate: %t", i+1, link, want.Greedy[i].Link, plan.Approximate)
		}
	}
}

func TestAShortlistFindsLinksThatBeatTheMostOpposed(t *testing.T) {
	t.Parallel()
	for _, directed := range []bool{false, true} {
		m := modelOf(t, fmt.Sprintf(`graph: {model: erdos_renyi, n: 3500, mean_degree: 3, directed: %t, connected: false},
  zealots: [{opinion: 0, count: 30, place: highest_degree}, {opinion: 1, count: 30, place: highest_degree}]`, directed))
		linking := theory.Linking{Setting: testkit.Must(theory.SettingFor(m, 1))}
		plan, opposed := testkit.Must(linking.Optimal(t.Context(), 2)), testkit.Must(linking.MostOpposed(t.Context(), 2))
		if !plan.Approximate || plan.Variance(2) >= opposed.Variance(2) || opposed.Variance(2) >= plan.Variance(0) {
			t.Errorf("from %g, the shortlist gives %v, and the most opposed %v", plan.Variance(0), plan.Links, opposed.Links)
		}
	}
}

func TestAPlanForThePoliticalBlogsStartsFromTheirCamps(t *testing.T) {
	t.Parallel()
	m := modelOf(t, fmt.Sprintf("graph: {file: %q}, initial: {attribute: value}", testkit.Shared(t, "networks/polblogs.gml")))
	plan := testkit.Must(theory.Search{Setting: testkit.Must(theory.SettingFor(m, 1)), Target: 1, Max: new(2)}.Run(t.Context()))

	const late = 1e5
	testkit.Near(t, "the share without it", plan.Start*1490, follow(t, "exact", m, late).MeanN1[0], 1e-5)
	m.Interventions = []engine.Intervention{{Count: 2, Place: engine.Placement{Among: []int32{plan.Steps[0].Node, plan.Steps[1].Node}}}}
	testkit.Near(t, "the share with it", plan.Reached*1490, follow(t, "exact", m, late).MeanN1[0], 1e-5)
}

// Some blogs hear nobody, and mutual meetings move them all the same.
func TestAShortlistServesMutualMeetingsOfThePoliticalBlogs(t *testing.T) {
	t.Parallel()
	m := continuousModel(t, fmt.Sprintf(`graph: {file: %q}, initial: {attribute: value}, mutual: true,
  zealots: [{opinion: 0, count: 5, place: highest_degree, where: {value: 0}}]`, testkit.Shared(t, "networks/polblogs.gml")))
	plan := testkit.Must(theory.Linking{Setting: testkit.Must(theory.ContinuousSettingFor(m, 1))}.Optimal(t.Context(), 2))
	if !plan.Approximate || plan.Variance(2) >= plan.Variance(0) {
		t.Errorf("from %g, the shortlist gives %v", plan.Variance(0), plan.Links)
	}
}
