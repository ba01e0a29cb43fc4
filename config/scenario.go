package config

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
)

func (l *loader) readScenario(spec *value, base string, swept []setting) *Scenario {
	s := &Scenario{
		Seed: int64(spec.get("seed").int(0, math.MinInt64, math.MaxInt64)), Runs: spec.get("runs").int(0, 1, maxRuns),
		Until: spec.get("until").float(0, 1e-6, maxUntil), spec: spec, swept: swept,
	}
	s.Window = [2]float64{s.Until / 10, s.Until}
	if window := spec.get("window"); window != nil {
		if len(window.list()) != 2 {
			window.fail("window has %d values; give its start and its end, as in [20, 100]", len(window.items))
		}
		s.Window = [2]float64{window.items[0].float(0, 0, maxUntil), window.items[1].float(0, 0, maxUntil)}
		if s.Window[0] >= s.Window[1] || s.Window[1] > s.Until {
			window.fail("the window [%g, %g] is not a stretch of the run from 0 to %g; give a start below an end within it, or raise until",
				s.Window[0], s.Window[1], s.Until)
		}
	}
	s.Network = l.network(spec.need("graph", "{model: complete, n: 100}"), s.Seed)
	s.Name = sweptName(base, swept) // after network, which gives swept files their stored names
	m, err := s.model()
	if err != nil {
		panic(fault{err})
	}
	s.N, s.Z0, s.Z1 = m.n, m.zealots[0], m.zealots[1]
	s.About = About{
		Base: base, Family: s.Network.Family, Opinions: m.Opinions, Interventions: m.planned,
		Note: m.whyNoTheorem(s.Network), PlotUntil: spec.get("plot_until").float(0, 1e-6, maxUntil),
	}
	if s.Phi = math.NaN(); s.About.Note == "" {
		s.Phi = float64(s.N) * float64(s.Z1) / float64(m.allZealots())
	}
	if p := spec.get("published"); p != nil {
		p.only("error_pct", "sd_pct")
		s.About.Published = &Published{p.need("error_pct", "0.8").float(0, 0, 1e9), p.need("sd_pct", "0.6").float(0, 0, 1e9)}
	}
	for _, setting := range swept {
		s.About.Swept = append(s.About.Swept, setting.path)
	}
	if slices.ContainsFunc(swept, func(s setting) bool { return !s.value.isScalar() }) && len(s.Parameters()) > maxSweptBytes {
		swept[0].value.fail("the swept values of one scenario take more than %d KiB; list them as scenarios instead", maxSweptBytes>>10)
	}
	return s
}

// Scenario is one model and how to run it. N, Z0, Z1 and Phi are as they stand after the last intervention.
type Scenario struct {
	Name      string
	Seed      int64
	Runs      int
	Until     float64
	Window    [2]float64
	Network   *Network
	N, Z0, Z1 int
	Phi       float64 // NaN where the theorem does not hold; About.Note then says why
	About     About

	swept   []setting
	spec    *value
	choices choiceCache
}

// About describes a scenario to the readers of its dataset. It is stored in the column scenarios.parameters.
type About struct {
	Base          string         `json:"base"` // the scenario's name before the sweep
	Swept         []string       `json:"swept,omitempty"`
	Family        string         `json:"family"`
	Opinions      int            `json:"opinions"`
	Note          string         `json:"note,omitempty"`
	Interventions []Intervention `json:"interventions,omitempty"`
	Published     *Published     `json:"published,omitempty"`
	PlotUntil     float64        `json:"plot_until,omitempty"`
}

// Published holds the figures to show beside a scenario's own.
type Published struct {
	ErrorPct float64 `json:"error_pct"`
	SDPct    float64 `json:"sd_pct"`
}

// Parameters returns a JSON object with each swept value under its path, and About under "about".
func (s *Scenario) Parameters() string {
	fields := map[string]any{"about": s.About}
	for _, setting := range s.swept {
		fields[setting.path] = setting.value.plain()
	}
	encoded, _ := json.Marshal(fields) // of finite numbers, strings, lists and maps
	return string(encoded)
}

// Model returns what the engine needs to simulate the scenario.
func (s *Scenario) Model() (engine.Model, error) {
	m, err := s.model()
	return m.Model, err
}

func (s *Scenario) model() (m model, err error) {
	defer catch(&err)
	g, err := s.Network.Graph()
	if err != nil {
		return m, err
	}
	return readModel(s, g), nil
}
