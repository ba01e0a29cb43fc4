package queries_test

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// directRun is a run straight from the engine.
type directRun struct {
	engine.Events
	initial   []int8
	start     int
	consensus float64
}

func directRuns(s *config.Scenario) (runs []directRun) {
	sim := engine.NewSimulator(testkit.Must(s.Model()))
	for run := range s.Runs {
		sim.Start(s.Seed, s.Name, run)
		opinions, _ := sim.Nodes()
		r := directRun{initial: slices.Clone(opinions), start: sim.N1()}
		for more := true; more; {
			more = sim.Advance(&r.Events)
		}
		r.consensus = sim.ConsensusTime()
		runs = append(runs, r)
	}
	return runs
}

func (r directRun) n1At(t float64) float64 {
	if i, _ := slices.BinarySearch(r.T, math.Nextafter(t, math.Inf(1))); i > 0 {
		return float64(r.N1[i-1])
	}
	return float64(r.start)
}

// plainAnswers walks through every state of every run, and returns each query's values by "query key column".
func plainAnswers(s *config.Scenario, runs []directRun) map[string]float64 {
	want, share := map[string]float64{}, 1/float64(len(runs))
	add := func(query string, key any, column string, x float64) {
		want[fmt.Sprint(query, " ", key, " ", column)] += x
	}
	var means, errors, consensus []float64
	for number, r := range runs {
		opinions, n1, since, mean := slices.Concat(r.initial, slices.Repeat([]int8{-1}, s.N-len(r.initial))), r.start, 0.0, 0.0
		atN1, byOpinion, atOne, caused := make([]float64, s.N+1), make([]float64, s.About.Opinions), make([]float64, s.N), make([]float64, s.N)
		for i, t := range append(slices.Clone(r.T), s.Until) {
			span := max(min(t, s.Window[1])-max(since, s.Window[0]), 0) / (s.Window[1] - s.Window[0])
			mean, since, atN1[n1] = mean+span*float64(n1), t, atN1[n1]+span
			for node, o := range opinions {
				if o >= 0 {
					byOpinion[o] += span
				}
				if o == 1 {
					atOne[node] += span
				}
			}
			if i < len(r.T) {
				if opinions[r.Node[i]], n1 = int8(r.Opinion[i]), int(r.N1[i]); r.Source[i] >= 0 {
					caused[r.Source[i]]++
				}
			}
		}
		for n1, p := range atN1 {
			if p > 0 {
				add("stationary", n1, "probability", p*share)
			}
		}
		for o, count := range byOpinion {
			add("shares", o, "mean_count", count*share)
		}
		for node := range s.N {
			add("node_means", node, "mean", atOne[node]*share)
			add("influence", node, "changes_caused", caused[node])
		}
		add("run_means", number, "mean_n1", mean)
		if means, errors = append(means, mean), append(errors, 100*math.Abs(mean-s.Phi)/s.Phi); !math.IsNaN(r.consensus) {
			consensus = append(consensus, r.consensus)
		}
	}
	var curve, inWindow []float64
	for point := range 2001 {
		t, values := float64(point)*s.Until/2000, []float64{}
		for _, r := range runs {
			values = append(values, r.n1At(t))
		}
		if curve = append(curve, stat.Mean(values, nil)); t >= s.Window[0] && t <= s.Window[1] {
			inWindow = append(inWindow, curve[point])
		}
		add("trajectory", t, "mean_n1", curve[point])
		add("trajectory", t, "sd_n1", stat.StdDev(values, nil))
	}
	from, goal := 0, stat.Mean(inWindow, nil)
	for _, t := range s.About.InterventionTimes() {
		from = int(t / s.Until * 2000)
	}
	settled := slices.IndexFunc(curve[from:], func(x float64) bool { return goal == curve[from] || (x-curve[from])/(goal-curve[from]) >= 0.95 })
	if settled == 1 {
		settled = -1
	}
	meanConsensus := math.NaN()
	if len(consensus) == s.Runs {
		meanConsensus = stat.Mean(consensus, nil)
	}
	for column, x := range map[string]float64{
		"errors mean_n1": stat.Mean(means, nil), "errors stderr": stat.StdDev(means, nil) * math.Sqrt(share), "errors error_pct": stat.Mean(errors, nil),
		"errors sd_pct": stat.StdDev(errors, nil), "convergence consensus_share": float64(len(consensus)) * share,
		"convergence mean_consensus_time": meanConsensus,
		"convergence settle_time":         map[bool]float64{true: math.NaN(), false: float64(from+settled) * s.Until / 2000}[settled < 0],
	} {
		query, name, _ := strings.Cut(column, " ")
		add(query, nil, name, x)
	}
	return want
}
