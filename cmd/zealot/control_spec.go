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
	opinion int     // whose shares are printed
	lowers  bool    // the search raises the share of all other opinions
	start   float64 // the share before any conversion, as it is printed
	format  string
}

func (f *controlFlags) controlSpec(ctx context.Context, spec string) error {
	if flag := f.firstGiven("n", "z0", "z1", "within"); flag != "" || *f.mode == "add" {
		return problem.New("with a spec, the group is the spec's and members are converted; drop %s, or the spec", cmp.Or(flag, "--mode"))
	}
	if flag := f.firstGiven("target", "max", "place"); flag != "" && f.given("budget") {
		return problem.New("--budget compares all strategies at given numbers of conversions; drop %s, or give a --target with --max", flag)
	}
	backfires, err1 := f.backfires()
	goals, err2 := f.targets()
	if f.given("budget") {
		goals, err2 = f.budgets()
	}
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	if len(backfires) > 1 || (len(goals) > 1 && !f.given("budget")) {
		return problem.New("with a spec, a plan is for one goal; give one target and one backfire")
	}

	q, err := f.inquire(spec, backfires[0])
	if err != nil {
		return err
	}
	if f.given("budget") {
		return q.printBudgets(ctx, goals)
	}
	q.search.Target = goals[0]
	if goals[0] < q.start-1e-9 && !f.given("opinion") {
		q.search.Setting, q.search.Target, q.lowers = q.search.Setting.Inverted(), 1-goals[0], true
	}
	return q.printPlan(ctx, *f.place)
}

func (f *controlFlags) inquire(spec string, backfire float64) (*inquiry, error) {
	s, err := chooseScenario(spec, *f.overrides, *f.scenario)
	if err != nil {
		return nil, err
	}
	if f.opinion >= s.About.Opinions {
		return nil, problem.New("--opinion %d: the opinions of %s are 0 to %d; give one of those", f.opinion, spec, s.About.Opinions-1)
	}
	setting, err := s.SettingFor(f.opinion)
	if err != nil {
		return nil, err
	}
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
	search := theory.Search{Setting: setting, Backfire: backfire, Max: f.limit(), Among: candidates}
	return &inquiry{search: search, opinion: f.opinion, start: before.N1() / float64(setting.Graph.Len()), format: *f.format}, nil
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

// printed turns a share of the search into one of the opinion.
func (q *inquiry) printed(share float64) float64 {
	if q.lowers {
		return 1 - share
	}
	return share
}

// effect says what some conversions reach, and how long that takes.
func (q *inquiry) effect(ctx context.Context, converted []int32, share, stderr float64) (string, error) {
	meter := startMeter("finding how long the share takes to settle")
	defer meter.stop()
	time, timeStderr, err := q.search.Setting.SettleTime(ctx, converted, q.search.Backfire)
	pace := fmt.Sprintf("95%% of the way in %s time units", withError(time, timeStderr, 3))
	if math.IsNaN(time) {
		pace = "too slowly for the time to be found"
	}
	reached := withError(q.printed(share), stderr, 4)
	return fmt.Sprintf("the share of opinion %d goes from %.4g to %s, %s", q.opinion, q.start, reached, pace), err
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
