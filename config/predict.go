package config

import (
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/problem"
)

// Prediction is a scenario's exact equilibrium after its last intervention. What is not known is NaN, and Note then
// says why.
type Prediction struct {
	MeanN1 float64
	Means  []float64 // each node's chance of holding 1; nil if none is known
	Method string    // "theorem", "linear_system", "depends_on_start" or "simulate"
	Note   string
}

// Predict finds the equilibrium without simulating, where that is possible.
func (s *Scenario) Predict() (p Prediction, err error) {
	defer catch(&err)
	m, err := s.model()
	if err != nil {
		return p, err
	}
	p = Prediction{MeanN1: math.NaN(), Method: "simulate"}
	if why := m.whyNotLinear(); why != "" {
		p.Note = why + ", so there is no exact answer; simulate it with `zealot run`"
		return p, nil
	}
	setting, fixed := m.setting()
	switch {
	case fixed && !m.added:
		return solve(setting)
	case s.About.Note == "":
		p.MeanN1, p.Method = s.Phi, "theorem"
	case m.Graph.IsComplete():
		p.MeanN1, p.Method = theory.CompleteMean(m.n, m.allZealots(), m.zealots[1], m.Opinions, m.Noise), "linear_system"
	default:
		p.Note = s.About.Note + " and the zealots differ from run to run, so there is no exact answer; simulate it with `zealot run`"
		if !s.Network.Connected && m.Noise == 0 {
			p.Method, p.Note = "depends_on_start", fmt.Sprintf("%s: %d nodes lie outside its largest component, and for those that no zealot reaches "+
				"the answer depends on the start; set `component: largest`, or simulate it", s.About.Note, m.Graph.Len()-m.Graph.LargestComponent().Len())
		}
		return p, nil
	}
	if !m.chosen { // every member is then like every other
		outsiders := m.n - m.Graph.Len()
		if outsiders == 0 || m.Graph.IsComplete() {
			p.Means = slices.Concat(slices.Repeat([]float64{(p.MeanN1 - float64(outsiders)) / float64(m.Graph.Len())}, m.Graph.Len()), slices.Repeat([]float64{1}, outsiders))
		}
	}
	return p, nil
}

func solve(setting theory.Setting) (Prediction, error) {
	setting.Start = 0
	low, err := setting.Solve()
	if err != nil || low.Unreached == 0 {
		return Prediction{MeanN1: low.N1(), Means: low.Means, Method: "linear_system"}, err
	}
	setting.Start = 1
	high, err := setting.Solve()
	note := fmt.Sprintf("no zealot reaches %d of the %d nodes, so the answer depends on the start: the mean of N1 lies between %.6g and %.6g",
		low.Unreached, len(low.Means), low.N1(), high.N1())
	for v, mean := range high.Means {
		if mean-low.Means[v] > 1e-9 {
			low.Means[v] = math.NaN()
		}
	}
	return Prediction{math.NaN(), low.Means, "depends_on_start", note}, err
}

func (m *model) setting() (setting theory.Setting, fixed bool) {
	held, settled := m.fixedZealots(true)
	setting = theory.Setting{Graph: m.Graph, Held: held, Opinions: m.Opinions, Noise: m.Noise, Start: math.NaN()}
	switch given := m.Initial.Opinions; {
	case given == nil:
		setting.Start = 1 / float64(m.Opinions)
	case len(given) == 1 && given[0] == 1:
		setting.Start = 1
	case len(given) == 1 && m.Initial.Ones == 0:
		setting.Start = 0
	}
	return setting, settled == len(m.claims)
}

// Setting returns the scenario before its interventions, as the planning of conversions needs it. It fails unless the
// model is linear and its zealots are the same in every run.
func (s *Scenario) Setting() (setting theory.Setting, err error) {
	defer catch(&err)
	before := &Scenario{Until: s.Until, Network: s.Network, swept: s.swept, spec: s.spec.with([]string{"interventions"}, nil, s.spec)}
	m, err := before.model()
	if err != nil {
		return setting, err
	}
	if why := m.whyNotLinear(); why != "" {
		return setting, problem.New("scenario %s: %s, so no share can be computed exactly; simulate the candidates with `zealot run`", s.Name, why)
	}
	setting, fixed := m.setting()
	if !fixed {
		return setting, problem.New("scenario %s: its zealots are drawn anew in every run, so no one set of nodes is best; "+
			"give them as `nodes`, or with `place: highest_degree`", s.Name)
	}
	if math.IsNaN(setting.Start) {
		setting.Start = 0
		if e, err := setting.Solve(); err == nil && e.Unreached > 0 {
			return setting, problem.New("scenario %s: no zealot reaches %d nodes, whose opinions depend on this form of `initial`; "+
				"set `component: largest` or `initial: random`", s.Name, e.Unreached)
		}
	}
	return setting, nil
}
