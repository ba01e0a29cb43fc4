package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// inquiry is what `zealot control SPEC` asks about one network.
type inquiry struct {
	search  theory.Search
	measure string  // what is printed, as in "the share of opinion 1"
	opinion float64 // of the new zealots
	start   float64 // the measure before any conversion
	within  float64 // the deadline; 0 for the equilibrium
	format  string
}

func (f *controlFlags) controlSpec(ctx context.Context, spec string) error {
	if flag := f.firstGiven("n", "z0", "z1"); flag != "" || *f.mode == "add" {
		return problem.New("with a spec, the group is the spec's and members are converted; drop %s, or the spec", cmp.Or(flag, "--mode"))
	}
	if f.given("links") {
		return f.controlLinks(ctx, spec)
	}
	if f.given("output") {
		return problem.New("-o draws new links; give their number as --links, or drop it")
	}
	if flag := f.firstGiven("target", "max", "place"); flag != "" && f.given("budget") {
		return problem.New("--budget compares all strategies at given numbers of conversions; drop %s, or give a --target with --max", flag)
	}
	backfires, err := f.backfires()
	if err != nil {
		return err
	}
	s, err := chooseScenario(spec, *f.overrides, *f.scenario)
	if err != nil {
		return err
	}
	goals, err := f.goalsFor(s)
	if err != nil {
		return err
	}
	if len(backfires) > 1 || (len(goals) > 1 && !f.given("budget")) {
		return problem.New("with a spec, a plan is for one goal; give one target and one backfire")
	}

	q, err := f.inquire(s, spec, backfires[0])
	if err != nil {
		return err
	}
	if f.given("budget") && f.nodes {
		return q.printOptimalNodes(ctx, int(slices.Max(goals)))
	}
	if f.given("budget") {
		return q.printBudgets(ctx, goals)
	}
	if goals[0] < q.start-1e-9*q.unit() && !f.given("opinion") {
		if err := q.turnRound(s); err != nil {
			return err
		}
	}
	at0, at1 := q.search.Setting.Scale()
	q.search.Target = (goals[0] - at0) / (at1 - at0)
	if s.About.Continuous != nil && (goals[0]-q.start)/(at1-at0) < -1e-9 {
		return problem.New("zealots at %g move the mean of %.4g away from the target %g; give an --opinion on the target's side", q.opinion, q.start, goals[0])
	}
	return q.printPlan(ctx, *f.place)
}

// goalsFor returns the budgets, or else the targets.
func (f *controlFlags) goalsFor(s *config.Scenario) ([]float64, error) {
	scale := s.About.Continuous
	switch {
	case f.given("budget"):
		return parseCounts("budget", *f.budget)
	case scale == nil || !f.given("target"):
		return f.targets()
	}
	return parseList("target", *f.target, fmt.Sprintf("a mean opinion within the range from %g to %g", scale.Low, scale.High),
		func(x float64) bool { return x >= scale.Low && x <= scale.High })
}

// aim returns an inquiry with its setting, its measure and the new zealots' opinion.
func (f *controlFlags) aim(s *config.Scenario, spec string) (_ *inquiry, err error) {
	q := &inquiry{opinion: f.opinion, within: f.within, format: *f.format}
	if q.within == 0 && s.About.Contacts != nil && !f.given("links") {
		q.within = s.Until
		notice("note: contacts have no equilibrium, so the plan is for the end of the runs; give --within for another time")
	}

	scale := s.About.Continuous
	if scale == nil {
		if q.opinion < 0 || q.opinion >= float64(s.About.Opinions) || q.opinion != math.Trunc(q.opinion) {
			return nil, problem.New("--opinion %g: the opinions of %s are 0 to %d; give one of those", q.opinion, spec, s.About.Opinions-1)
		}
		q.measure = fmt.Sprint("the share of opinion ", q.opinion)
		q.search.Setting, err = q.discreteSetting(s)
		return q, err
	}

	if !f.given("opinion") {
		q.opinion = scale.High
	}
	if q.opinion < scale.Low || q.opinion > scale.High {
		return nil, problem.New("--opinion %g: the opinions of %s are from %g to %g; give one of those", q.opinion, spec, scale.Low, scale.High)
	}
	q.measure = "the mean opinion"
	q.search.Setting, err = q.continuousSetting(s)
	return q, err
}

func (q *inquiry) discreteSetting(s *config.Scenario) (theory.Setting, error) {
	if q.within > 0 {
		return s.SettingWithin(int(q.opinion), q.within)
	}
	return s.SettingFor(int(q.opinion))
}

func (q *inquiry) continuousSetting(s *config.Scenario) (setting theory.Setting, _ error) {
	if s.Network.Redrawn {
		return theory.Setting{}, problem.New("scenario %s: %s, so no one set of nodes is best; remove redraw", s.Name, theory.Redrawn)
	}
	m, err := s.ContinuousModelOf(0)
	if err != nil {
		return theory.Setting{}, err
	}
	if q.within > 0 {
		setting, err = theory.ContinuousSettingWithin(m, q.opinion, q.within)
	} else {
		setting, err = theory.ContinuousSettingFor(m, q.opinion)
	}
	if err != nil {
		return theory.Setting{}, fmt.Errorf("scenario %s: %w", s.Name, err)
	}
	return setting, nil
}

// turnRound makes the new zealots lower the measure.
func (q *inquiry) turnRound(s *config.Scenario) (err error) {
	if s.About.Continuous == nil {
		q.opinion = 0
		q.search.Setting = q.search.Setting.Inverted()
		return nil
	}
	q.opinion = s.About.Continuous.Low
	q.search.Setting, err = q.continuousSetting(s)
	return err
}

func (f *controlFlags) inquire(s *config.Scenario, spec string, backfire float64) (*inquiry, error) {
	q, err := f.aim(s, spec)
	if err != nil {
		return nil, err
	}
	setting := q.search.Setting
	candidates, err := candidatesWhere(setting.Graph, *f.where)
	if err != nil {
		return nil, err
	}
	candidates = slices.DeleteFunc(candidates, func(v int32) bool { return setting.Held[v] != theory.Free })

	before, err := setting.Solve()
	if err != nil {
		return nil, err
	}
	if before.Unreached > 0 {
		notice("note: no zealot reaches %s, so the shares depend on the start, and hold for the spec's `initial`",
			count(before.Unreached, "node"))
	}
	if len(s.About.InterventionTimes()) > 0 {
		notice("note: the plan starts from the spec's zealots, and leaves out its interventions")
	}
	q.search = theory.Search{Setting: setting, Backfire: backfire, Max: f.limit(), Among: candidates}
	q.start = q.printed(before.N1() / float64(setting.Graph.Len()))
	return q, nil
}

// chooseScenario loads the scenario that `zealot control SPEC` asks about.
func chooseScenario(spec string, overrides []string, name string) (*config.Scenario, error) {
	e, err := loadSpec(spec, overrides)
	if err != nil {
		return nil, err
	}
	introduceInputs(e)
	var names []string
	for _, s := range e.Scenarios {
		if s.Name == name || (name == "" && len(e.Scenarios) == 1) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return nil, problem.New("%s has %s; choose one with --scenario%s",
		spec, count(len(names), "scenario"), problem.Suggest(name, slices.Values(names)))
}

// candidatesWhere returns the nodes that have, for every key, one of the values that are given for it.
func candidatesWhere(g *graph.Graph, pairs []string) ([]int32, error) {
	var conditions []scenario.Condition
	for _, pair := range pairs {
		key, text, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, problem.New("--where %q names no value; write KEY=VALUE, as in camp=left", pair)
		}
		value := scenario.Literal{Text: text, Line: "--where"}
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			value.Kind = scenario.Number
		} else if text == "true" || text == "false" {
			value.Kind = scenario.Truth
		}

		i := slices.IndexFunc(conditions, func(c scenario.Condition) bool { return c.Attribute.Text == key })
		if i < 0 {
			i = len(conditions)
			conditions = append(conditions, scenario.Condition{Attribute: scenario.Literal{Text: key, Line: "--where"}})
		}
		conditions[i].Values = append(conditions[i].Values, value)
	}
	return scenario.Where(g, conditions)
}

// printed turns a share of the search into the measure.
func (q *inquiry) printed(share float64) float64 {
	at0, at1 := q.search.Setting.Scale()
	if at0*at1 < 0 {
		return zeroIfTiny(at0+share*(at1-at0), math.Abs(at1-at0))
	}
	return at0 + share*(at1-at0)
}

// unit returns what a share of 1 is worth in the measure, as for a standard error.
func (q *inquiry) unit() float64 { return math.Abs(q.printed(1) - q.printed(0)) }

// effect says what some conversions reach, and how long that takes.
func (q *inquiry) effect(ctx context.Context, converted []int32, share, stderr float64) (string, error) {
	reached := withError(q.printed(share), stderr*q.unit(), 4)
	if q.within > 0 {
		return fmt.Sprintf("at t = %.7g %s is %s, in place of %.4g", q.within, q.measure, reached, q.start), nil
	}

	effect := fmt.Sprintf("%s goes from %.4g to %s", q.measure, q.start, reached)
	meter := startMeter("finding how long the share takes to settle")
	defer meter.stop()
	time, timeStderr, err := q.search.Setting.SettleTime(ctx, converted, q.search.Backfire)
	if math.IsNaN(time) {
		return effect + ", too slowly for the time to be found", err
	}
	return fmt.Sprintf("%s, 95%% of the way in %s time units", effect, withError(time, timeStderr, 3)), err
}

func withError(value, stderr float64, digits int) string {
	text := strconv.FormatFloat(value, 'g', digits, 64)
	if value >= 100 {
		text = strconv.FormatFloat(value, 'f', 0, 64)
	}
	if stderr > 0 {
		text += fmt.Sprintf(" ± %.2g", stderr)
	}
	return text
}

const approximateNote = "note: at this size, or with weights so far apart, not all nodes can be compared exactly; " +
	"the choice is approximate, the shares are not"
