package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

func (l *loader) readScenario(v *value, base string, c combination) (*Scenario, error) {
	s := &Scenario{
		Seed:   int64(v.get("seed").int(0, math.MinInt64, math.MaxInt64)),
		Runs:   v.get("runs").int(0, 1, maxRuns),
		format: l.format,
		engine: l.Engine,
		source: v,
		loader: l,
	}
	s.Until, s.About.UntilConsensus = l.readEnd(v)

	if len(l.Scenarios) > 0 && isContinuous(v) != (l.Scenarios[0].About.Continuous != nil) {
		return nil, cmp.Or(v.get("opinions"), v).errorf("some scenarios have continuous opinions and others discrete ones, " +
			"which have other tables and queries; give each kind a spec of its own")
	}

	var err error
	s.Network, err = l.network(v.need("graph", "{model: complete, n: 100}"), contactsIn(v), s.Seed)
	if err != nil {
		return nil, err
	}
	play := l.readPlay(contactsIn(v), s)
	if play != nil {
		s.Until = s.endOfContacts(v, play)
	}
	s.Window = readWindow(v.get("window"), s.Until)
	s.About.Base = base
	s.About.PlotUntil = v.get("plot_until").float(0, 1e-6, maxUntil)
	s.About.Published = readPublished(v.get("published"))

	// The network has given swept files their stored names by now.
	s.Name = l.nameOf(base, c)
	picks := c.picks()
	for _, p := range picks {
		s.swept = append(s.swept, sweptValue{p.path, p.value.plain()})
		s.About.Swept = append(s.About.Swept, p.path)
	}
	if l.design != nil {
		s.About.Design = len(c[len(c)-1].picks)
	}

	s.spec = l.readModel(v, s.Until, slices.Contains(s.About.Swept, "rule"))
	s.spec.Contacts = play
	if play != nil {
		s.spec.Lines[capability.Contacts] = scenario.Line(contactsIn(v).line)
		s.spec.Lines[capability.Instants] = scenario.Line(contactsIn(v).line)
	}
	s.About.Record, err = l.readRecord(v.get("record"), s)
	if err != nil {
		return nil, err
	}
	if err := v.err(); err != nil {
		return nil, err
	}
	if err := l.buildScenario(v, s); err != nil {
		return nil, err
	}

	hasLargeValue := slices.ContainsFunc(picks, func(p pick) bool { return !p.value.isScalar() })
	if hasLargeValue && len(s.Parameters()) > maxSweptBytes {
		return nil, picks[0].value.errorf("the swept values of one scenario take more than %d KiB; list them as scenarios instead",
			maxSweptBytes>>10)
	}
	return s, nil
}

// buildScenario makes the model of a scenario whose keys have been read, and checks and describes it.
func (l *loader) buildScenario(v *value, s *Scenario) error {
	built, err := s.build(0)
	if err != nil {
		return err
	}
	features := capability.Set(built.Model.Features()).Add(capability.Continuous, built.Continuous != nil).
		Add(capability.Contacts, s.spec.Contacts != nil)
	if least, feature := features.LeastEngine(); least > s.engine {
		return l.engineKey.errorf("the spec uses %s, which engine %d lacks; "+
			"remove the keys engine and format_version, and run it into a new folder", feature, s.engine)
	}

	s.describe(built)
	if built.Continuous != nil {
		return s.describeContinuous(v, *built.Continuous)
	}
	if err := s.surveyRates(built.Model); err != nil {
		return err
	}
	if s.About.UntilConsensus {
		return s.checkConsensus(v, built.Model)
	}
	return nil
}

func readWindow(v *value, until float64) [2]float64 {
	if v == nil {
		return [2]float64{until / 10, until}
	}
	if len(v.list()) != 2 {
		v.fail("window has %d values; give its start and its end, as in [20, 100]", len(v.items))
		return [2]float64{}
	}
	start, end := v.items[0].float(0, 0, maxUntil), v.items[1].float(0, 0, maxUntil)
	if start >= end || end > until {
		v.fail("the window [%g, %g] is not a stretch of the run from 0 to %g; give a start below an end within it, or raise until",
			start, end, until)
	}
	return [2]float64{start, end}
}

func readPublished(v *value) *Published {
	if v == nil {
		return nil
	}
	v.only("error_pct", "sd_pct")
	return &Published{ErrorPct: v.need("error_pct", "0.8").float(0, 0, 1e9), SDPct: v.need("sd_pct", "0.6").float(0, 0, 1e9)}
}

// describe notes what the model comes to.
func (s *Scenario) describe(built *scenario.Built) {
	s.N, s.Z0, s.Z1 = built.Nodes, built.Zealots[0], built.Zealots[1]
	s.Phi, s.obstacle = theory.Theorem(built.Model)
	if s.obstacle == "" && s.Network.Redrawn && !s.Network.alwaysConnected {
		s.Phi, s.obstacle = math.NaN(), theory.Redrawn
	}
	s.Warnings = append(s.Warnings, built.Warnings...)
	s.About.Family = s.Network.Family
	s.About.Opinions = s.spec.Opinions
	s.About.Note = s.obstacle.String()
	s.About.Paired = s.spec.Paired
	s.About.Rewires = s.spec.Rewiring != nil
	if s.spec.Activity != nil {
		s.About.Activity = s.spec.Activity.Text
	}
	if s.spec.CommonActivity != nil {
		s.About.Activity = shortest(*s.spec.CommonActivity)
	}
	for i, in := range s.spec.Interventions {
		mode := "convert"
		if in.Add {
			mode = "add"
		}
		plan := built.Plans[i]
		s.About.Interventions = append(s.About.Interventions, Intervention{
			At: in.At, Mode: mode, Target: in.Target, Backfire: in.Backfire, Max: in.Max,
			Count: plan.Z1, Radicalised: plan.Radicalised, LimitedBy: plan.LimitedBy,
			Opinion: in.Opinion, Stubbornness: in.Stubbornness, Until: in.Until,
		})
	}
}

// surveyRates refuses a formula that is no rate when the first run begins, and warns of one that may become none later.
func (s *Scenario) surveyRates(m engine.Model) error {
	survey := m.Survey()
	s.MostRate = s.mostRate(survey)
	if survey.Unbounded != nil {
		return problem.New("%s: in scenario %s, %w", s.spec.Rate.Line, s.Name, survey.Unbounded)
	}
	const slowPairing = 1000
	if (m.Paired || m.Contacts != nil) && m.Rate != nil && s.MostRate > slowPairing {
		cause := "under `paired`"
		if m.Contacts != nil {
			cause = "under spells"
		}
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s: %s every clock rings as often as the rate can ever be, here up to %.3g times "+
			"in a unit of time; if that is slow, cap the rate with min", s.spec.Rate.Line, cause, s.MostRate))
	}
	if survey.Doubt == nil {
		return nil
	}
	simulator := engine.NewSimulator(m)
	simulator.Start(s.Seed, s.Name, 0)
	for more := true; more && simulator.Time() == 0; {
		more = simulator.Advance(new(engine.Events))
	}
	if err := simulator.Err(); err != nil {
		return problem.New("%s: in scenario %s, %w", s.spec.Rate.Line, s.Name, err)
	}
	s.Warnings = append(s.Warnings, fmt.Sprintf("%s: a run will stop if it comes to this: %v", s.spec.Rate.Line, survey.Doubt))
	return nil
}
