package crosscheck_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// spellOut returns a spec of one scenario, which has the values that the swept columns of a query's row show.
func (s *study) spellOut(base string, shown row) object {
	spec := clone(s.spec)
	scenarios, _ := spec["scenarios"].(list)
	for _, entry := range scenarios {
		if entry.(object)["name"] == base {
			maps.Copy(spec, entry.(object))
		}
	}

	paths := slices.Clone(s.design)
	axes, _ := spec["sweep"].(sweep)
	for _, a := range axes {
		paths = append(paths, strings.Split(a.path, ", ")...)
	}
	slices.SortFunc(paths, func(a, b string) int { return len(a) - len(b) })
	for _, path := range paths {
		value := shown[path]
		if text, ok := value.(string); ok && strings.HasPrefix(text, "{") {
			testkit.Must(0, json.Unmarshal([]byte(text), &value))
		}
		spec = with(spec, strings.Split(path, "."), value).(object)
	}

	// A key that only another scenario heeds would now be refused.
	idle := map[string]bool{
		"scenarios": true, "sweep": true, "design": true, "limit": spec["until"] != "consensus", "ties": spec["rule"] != "majority",
		"rate": spec["rule"] != "rate", "parameters": spec["rule"] != "rate",
	}
	maps.DeleteFunc(spec, func(key string, _ any) bool { return idle[key] })
	return spec
}

// checkVaried holds the columns in which the scenarios differ to the spec of one of them.
func checkVaried(t *testing.T, paths []string, alone object, shown row) {
	var spec any
	testkit.Check(t, json.Unmarshal([]byte(encode(alone)), &spec))
	for _, path := range paths {
		want, isNumber := at(spec, strings.Split(path, ".")).(float64)
		isIdle := path == "limit" || strings.HasPrefix(path, "parameters.") // which spellOut may have removed
		if usual, has := map[string]float64{"noise": 0, "seed": 1}[path]; has && !isNumber {
			want, isNumber = usual, true
		}
		if got := shown[path]; (isNumber && got != want) || (!isNumber && !isIdle && got != nil) {
			t.Errorf("the column %s is %v, and the spec has %v", path, got, want)
		}
	}
}

// simulate plays a run to its end.
func simulate(sim *engine.Simulator, seed int64, name string, number int) (events engine.Events) {
	sim.Start(seed, name, number)
	for more := true; more; {
		more = sim.Advance(&events)
	}
	testkit.Must(0, sim.Err())
	return events
}

// checkModel holds the stored events to those of the model that the swept columns describe.
func checkModel(t *testing.T, described *config.Scenario, stored *scenario) {
	if described.N != stored.N || described.Runs != len(stored.runs) {
		t.Errorf("%s has %d nodes and %d runs, and its columns say %d and %d",
			stored.Name, stored.N, len(stored.runs), described.N, described.Runs)
		return
	}
	for number, r := range stored.runs {
		events := simulate(engine.NewSimulator(testkit.Must(described.ModelOf(number))), described.Seed, stored.Name, number)
		var want []row
		for i, time := range events.T {
			want = append(want, row{"t": time, "node": float64(events.Node[i]), "opinion": float64(events.Opinion[i])})
		}
		compareRows(t, fmt.Sprint("run ", number, " of ", stored.Name), r.events, want)
	}
}

const (
	sampleRuns = 300
	settled    = 1500 // a time by which a drawn model is at its equilibrium
)

// observe simulates many runs of a scenario up to the last of some times. It returns each run's opinions at each of those.
func observe(s *config.Scenario, times ...float64) (states [][]state) {
	states = make([][]state, len(times))
	var sim *engine.Simulator
	for number := range sampleRuns {
		if sim == nil || s.Network.Redrawn {
			model := testkit.Must(s.ModelOf(number))
			model.Until = max(model.Until, slices.Max(times))
			sim = engine.NewSimulator(model)
		}
		sim.Start(s.Seed, s.Name, number)
		start, _ := sim.Nodes()
		opinions := slices.Repeat([]int{engine.None}, s.N)
		for node, opinion := range start {
			opinions[node] = int(opinion)
		}

		events, next := simulate(sim, s.Seed, s.Name, number), 0
		for i, t := range times {
			for ; next < len(events.T) && events.T[next] <= t; next++ {
				opinions[events.Node[next]] = int(events.Opinion[next])
			}
			states[i] = append(states[i], state{opinions: slices.Clone(opinions)})
		}
	}
	return states
}

// checkMean allows for the standard error, and for a state so rare that no run has shown it. It passes over a mean that is not known.
func checkMean(t *testing.T, what string, states []state, of func(state) float64, want, scale float64) {
	t.Helper()
	var values []float64
	for _, s := range states {
		values = append(values, of(s))
	}
	if !math.IsNaN(want) {
		testkit.Near(t, what, mean(values), want, testkit.Sigmas*stderr(values)+12*scale/sampleRuns)
	}
}

// checkPredictions holds phi and the exact answers to simulated runs.
func checkPredictions(t *testing.T, s *config.Scenario) {
	times := []float64{0.5, 1.5, 3.25, 4, settled}
	course := testkit.Must(s.MeansAt(t.Context(), times))
	equilibrium := testkit.Must(s.Predict())
	if math.IsNaN(course.MeanN1[0]) && math.IsNaN(equilibrium.MeanN1) && equilibrium.Means == nil && math.IsNaN(s.Phi) {
		return
	}

	states, n := observe(s, times...), float64(s.N)
	for i, time := range times {
		checkMean(t, fmt.Sprint("N1 of ", s.Name, " at ", time), states[i], state.n1, course.MeanN1[i], n)
	}
	last := states[len(times)-1]
	checkMean(t, "N1 of "+s.Name+" against phi", last, state.n1, s.Phi, n)
	checkMean(t, "N1 of "+s.Name+" at equilibrium", last, state.n1, equilibrium.MeanN1, n)
	for node, want := range equilibrium.Means {
		holdsOne := func(s state) float64 { return oneIf(s.opinions[node] == 1) }
		checkMean(t, fmt.Sprint("node ", node, " of ", s.Name), last, holdsOne, want, 1)
	}
}

// checkControl plans for a target as `zealot control` does, and holds the plan to a spec that asks for the same.
func checkControl(t *testing.T, s *study, spec object) {
	spec = without(spec, "interventions")
	if spec["until"] == "consensus" || spec["format_version"] == 1 || spec["engine"] != nil {
		return // control has no end at a consensus, and the released engines keep their own choices
	}
	before := s.mustLoad(t, spec).Scenarios[0]
	opinion := int(before.Seed) % before.About.Opinions
	setting, err := before.SettingFor(opinion)
	if err != nil {
		return // there is no exact answer
	}
	const target = 0.7
	plan := testkit.Must(theory.Search{Setting: setting, Target: target}.Run(t.Context()))

	spec["interventions"] = list{object{"at": 0, "target": target, "opinion": opinion, "place": "optimal"}}
	e, err := s.load(spec)
	if err != nil {
		return // no zealots oppose it, or the network is rewired
	}
	after := e.Scenarios[0]
	if !math.IsNaN(after.Phi) {
		return // the paper's formula comes nearest to the target, where control goes past it
	}

	sim := engine.NewSimulator(testkit.Must(after.Model()))
	simulate(sim, after.Seed, after.Name, 0)
	samePlace := func(made engine.Conversion, step theory.Step) bool { return made.Node == step.Node }
	made := slices.SortedFunc(slices.Values(sim.Conversions()), func(a, b engine.Conversion) int { return cmp.Compare(a.Node, b.Node) })
	steps := slices.SortedFunc(slices.Values(plan.Steps), func(a, b theory.Step) int { return cmp.Compare(a.Node, b.Node) })
	if !slices.EqualFunc(made, steps, samePlace) {
		t.Errorf("control plans %v for opinion %d, and the spec converts %v", plan.Steps, opinion, sim.Conversions())
	}
	share := func(s state) float64 { return s.holders(opinion) / float64(after.N) }
	checkMean(t, "the share that the plan reaches", observe(after, settled)[0], share, plan.Reached, 1)
}
