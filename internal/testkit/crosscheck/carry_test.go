package crosscheck_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// carriedTimes has some at which interventions and contacts are drawn, and some between those.
var carriedTimes = []float64{0, 0.3, 1, 1.1, 2, 3.25, 4}

type carrier[Snapshot any] interface {
	Start(seed int64, scenario string, run int)
	Save(into *Snapshot)
	Carry(from *Snapshot, until float64, key uint64)
	Err() error
}

// carryRuns hands each run from one simulator to the other at each time, after a detour that must leave no trace.
func carryRuns[Snapshot any, C carrier[Snapshot]](t *testing.T, simulators [2]C, measure func(time int, of C)) {
	keys := rand.New(rand.NewPCG(1, 2))
	var snapshot Snapshot
	for run := range sampleRuns {
		simulators[1].Start(2, "carried", run)
		simulators[1].Save(&snapshot)
		for i, time := range carriedTimes {
			simulator := simulators[i%2]
			simulator.Carry(&snapshot, min(time+0.6, 4), keys.Uint64())
			simulator.Carry(&snapshot, time, keys.Uint64())
			testkit.Check(t, simulator.Err())
			simulator.Save(&snapshot)
			measure(i, simulator)
		}
	}
}

// checkSameMeans allows for the standard errors, and for a state so rare that only one sample has it.
func checkSameMeans(t *testing.T, what string, got, want [][]float64, scale float64) {
	t.Helper()
	for i, time := range carriedTimes {
		tolerance := testkit.Sigmas*math.Hypot(stderr(got[i]), stderr(want[i])) + 4*scale/sampleRuns
		testkit.Near(t, fmt.Sprint(what, " of carried runs at ", time), mean(got[i]), mean(want[i]), tolerance)
	}
}

// checkCarry holds runs that are carried on from snapshots to whole ones, and the scenario that is read again to itself.
func checkCarry(t *testing.T, s *config.Scenario) {
	if s.Network.Redrawn {
		return
	}
	m, again := testkit.Must(s.Model()), testkit.Must(testkit.Must(s.With(nil)).Model())
	if m.Graph != again.Graph || !reflect.DeepEqual(simulate(engine.NewSimulator(m), 1, "a", 0), simulate(engine.NewSimulator(again), 1, "a", 0)) {
		t.Errorf("read again, %s has another graph or other events", s.Name)
	}

	m.Until = max(m.Until, 4)
	got, want := make([][]float64, len(carriedTimes)), make([][]float64, len(carriedTimes))
	carryRuns(t, [2]*engine.Simulator{engine.NewSimulator(m), engine.NewSimulator(m)}, func(i int, of *engine.Simulator) {
		got[i] = append(got[i], float64(of.N1()))
	})
	for i, states := range observe(s, carriedTimes...) {
		for _, state := range states {
			want[i] = append(want[i], state.n1())
		}
	}
	checkSameMeans(t, "N1", got, want, float64(s.N))
}

func checkContinuousCarry(t *testing.T, s *config.Scenario) {
	m := testkit.Must(testkit.Must(s.With(nil)).ContinuousModelOf(0))
	m.Cast.Until, m.StopWhenSettled = 4, false
	means, variances := make([][]float64, len(carriedTimes)), make([][]float64, len(carriedTimes))
	carryRuns(t, [2]*continuous.Simulator{continuous.NewSimulator(m), continuous.NewSimulator(m)}, func(i int, of *continuous.Simulator) {
		opinions, _, _ := of.Nodes()
		mean, variance := stat.PopMeanVariance(opinions, nil)
		means[i], variances[i] = append(means[i], mean), append(variances[i], variance)
	})

	wantedMeans, wantedVariances := simulateMeans(t, testkit.Must(s.ContinuousModelOf(0)), carriedTimes...)
	width := m.High - m.Low
	checkSameMeans(t, "the mean", means, wantedMeans, width/4)
	checkSameMeans(t, "the variance", variances, wantedVariances, width*width/16)
}

func TestASnapshotKeepsTheEdgesWhereTheyHaveMoved(t *testing.T) {
	t.Parallel()
	e := testkit.Must(config.Parse([]byte("{until: 999, graph: {model: erdos_renyi, n: 60, p: 0.1}, rewiring: {p: 1, to: same}}"), "a.yaml"))
	m := testkit.Must(e.Scenarios[0].Model())
	first, second := engine.NewSimulator(m), engine.NewSimulator(m)
	var snapshot engine.Snapshot
	first.Start(1, "a", 0)
	first.Save(&snapshot)

	rewiringsAfter := func(time float64) (count int) {
		first.Carry(&snapshot, time, 1)
		first.Save(&snapshot)
		second.Carry(&snapshot, time, 2)
		for more := true; more; count += len(second.Rewirings().T) {
			more = second.Advance(new(engine.Events))
		}
		return count
	}
	if early, late := rewiringsAfter(0), rewiringsAfter(500); early == 0 || late > 0 {
		t.Errorf("%d edges move after the start, and %d after the camps have parted", early, late)
	}
}

// A zealot reaches each of 30 others at the same times, so the share that it has won is known.
func TestACarriedRunHasEachContactOnce(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		times, header, columns, contacts string
		unmoved                          func(t float64) float64
	}{
		"instants": {"0 1 2 3", "time", "{}", "{chance: 0.25}", func(t float64) float64 { return math.Pow(0.75, math.Floor(min(t, 3))+1) }},
		"spells":   {"0,0.5 1.5,3", "time,end", "{end: end}", "{}", func(t float64) float64 { return math.Exp(-min(t, 0.5) - max(min(t, 3)-1.5, 0)) }},
	} {
		list := "source,target," + c.header + "\n"
		for node := range 30 {
			for times := range strings.FieldsSeq(c.times) {
				list += fmt.Sprintf("z,%d,%s\n", node, times)
			}
		}
		scenarioWith := func(keys string) *config.Scenario {
			spec := fmt.Sprintf("{graph: {file: %q, direction: influences, columns: %s}, contacts: %s, until: 4, %s, %s}",
				testkit.Write(t.TempDir(), "list.csv", list), c.columns, c.contacts, "zealots: [{opinion: 1, nodes: [z]}], initial: {opinion: 0}", keys)
			return testkit.Must(config.Parse([]byte(spec), "a.yaml")).Scenarios[0]
		}

		voters, averagers := make([][]float64, len(carriedTimes)), make([][]float64, len(carriedTimes))
		m := testkit.Must(scenarioWith("rule: voter").Model())
		carryRuns(t, [2]*engine.Simulator{engine.NewSimulator(m), engine.NewSimulator(m)}, func(i int, of *engine.Simulator) {
			voters[i] = append(voters[i], float64(of.N1()))
		})
		other := testkit.Must(scenarioWith("opinions: continuous, rule: deffuant, mu: 1, mutual: false, epsilon: 1").ContinuousModelOf(0))
		carryRuns(t, [2]*continuous.Simulator{continuous.NewSimulator(other), continuous.NewSimulator(other)}, func(i int, of *continuous.Simulator) {
			opinions, _, _ := of.Nodes()
			averagers[i] = append(averagers[i], floats.Sum(opinions))
		})
		for i, time := range carriedTimes {
			testkit.MeanIs(t, fmt.Sprint("N1 under ", name, " at ", time), voters[i], 31-30*c.unmoved(time))
			testkit.MeanIs(t, fmt.Sprint("the opinions' sum under ", name, " at ", time), averagers[i], 31-30*c.unmoved(time))
		}
	}
}
