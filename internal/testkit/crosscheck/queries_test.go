package crosscheck_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// checkQueries holds every named query on the dataset to the recount. It returns the rows by query and scenario.
func checkQueries(t *testing.T, s *study, dir string, stored []*scenario) map[string]map[string][]row {
	session, options := s.openSession(t, dir, stored)
	answers := map[string]map[string][]row{}
	grids := gridsOf(session.Scenarios(), stored, options.Step)

	for _, q := range queries.All() {
		if recounts[q.Name] == nil {
			t.Fatalf("the query %s has no recount", q.Name)
		}
		lacksRuns := slices.ContainsFunc(session.Scenarios(), func(c dataset.Scenario) bool { return runsSeen(q.Name, c, options) == 0 })
		rows, err := rowsBy(t, session, q.Name)
		if q.Name == "effect" && s.step == 0 && strings.Contains(fmt.Sprint(err), "no step in common") {
			continue
		}
		if lacksRuns != (err != nil) || (err != nil && !problem.Is(err)) {
			t.Errorf("%s gives the error %v, and lacks runs: %t", q.Name, err, lacksRuns)
		}
		if err != nil {
			continue
		}
		answers[q.Name] = rows

		for i, c := range session.Scenarios() {
			count := recount{
				scenario: stored[i], runs: stored[i].runs[:runsSeen(q.Name, c, options)],
				window: c.Window, times: grids[i].times(), byCamps: options.Attribute != "",
			}
			if q.Name == "effect" {
				first := i % (len(stored) / countBases(stored)) // the same combination, of the first entry of scenarios
				count.against = stored[first]
				count.times = grids[i].sharedWith(grids[first]).times()
			}
			compareRows(t, q.Name+" of "+c.Name, rows[c.Name], recounts[q.Name](count))
		}
	}
	return answers
}

func (s *study) openSession(t *testing.T, dir string, stored []*scenario) (*queries.Session, queries.Options) {
	o := queries.Options{Step: s.step, Against: stored[0].About.Base}
	if !slices.ContainsFunc(stored, func(c *scenario) bool { return slices.Contains(c.runs[0].camps, "") }) {
		o.Attribute = "camp"
	}
	isThinned := func(c dataset.Scenario) bool { return c.About.Thins(c.Runs) }
	if s.late && !slices.ContainsFunc(testkit.Must(lab.Open(t, dir).Scenarios()), isThinned) {
		o.Window = &[2]float64{1.25, 3.75}
	}
	return openSession(t, dir, o), o
}

// runsSeen returns how many of a scenario's first runs a query goes by, as the manual has it under "Without all events".
func runsSeen(query string, c dataset.Scenario, o queries.Options) int {
	needsEvents := slices.Contains([]string{"node_means", "shares", "influence", "fragments"}, query)
	if r := c.About.Record; r != nil {
		needsEvents = needsEvents || (query == "active_links" && !r.ActiveLinks)
		needsEvents = needsEvents || (query == "group_shares" && o.Attribute != "" && r.Attribute == "")
	}
	if needsEvents {
		return c.About.Kept(c.Runs)
	}
	return c.Runs
}

// grid is where the queries over time look: at every step up to the first that is at or past its reach, and no later than until.
type grid struct{ step, reach, until float64 }

func gridOf(stored *scenario, step float64) grid {
	lastChange := 0.0
	for _, r := range stored.runs {
		lastChange = max(lastChange, r.at(math.Inf(1)).t)
	}
	g := grid{step: step, reach: stored.Until, until: stored.Until}
	switch {
	case step > 0:
	case stored.About.UntilConsensus && lastChange > 0:
		g.step = math.Pow(10, math.Floor(math.Log10(lastChange/500)))
	default:
		g.step = stored.Until / 2000
	}
	if stored.About.UntilConsensus {
		g.reach = lastChange
	}
	return g
}

// gridsOf takes the scenarios as they were recorded, which may be otherwise than they are stored for the recount.
func gridsOf(recorded []dataset.Scenario, stored []*scenario, step float64) (grids []grid) {
	for i, c := range recorded {
		if c.About.Record != nil {
			grids = append(grids, gridOf(stored[i], cmp.Or(step, c.About.Record.Every)))
		} else {
			grids = append(grids, gridOf(stored[i], step))
		}
	}
	return grids
}

// sharedWith takes the longer step of two grids. It goes as far as either does, while both scenarios last.
func (g grid) sharedWith(other grid) grid {
	last := func(g grid) float64 { return slices.Max(g.times()) }
	return grid{step: max(g.step, other.step), reach: max(last(g), last(other)), until: min(g.until, other.until)}
}

func (g grid) times() (times []float64) {
	for point := 0.0; point*g.step <= g.until+1e-10; point++ {
		times = append(times, math.Round(point*g.step*1e12)/1e12)
		if point*g.step >= g.reach-1e-10 {
			break
		}
	}
	return times
}

func countBases(stored []*scenario) int {
	bases := map[string]bool{}
	for _, c := range stored {
		bases[c.About.Base] = true
	}
	return len(bases)
}

// compareRows allows for rounding. A standard error is the root of a difference, and so keeps only half of the digits near 0.
func compareRows(t *testing.T, what string, got, want []row) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s has %d rows, want %d", what, len(got), len(want))
		return
	}
	for i := range want {
		for column, value := range want[i] {
			same := got[i][column] == value
			if x, isNumber := value.(float64); isNumber {
				y := got[i].Number(column)
				same = math.Abs(x-y) <= 1e-9*max(1, math.Abs(x)) || max(math.Abs(x), math.Abs(y)) < 1e-7
				same = same || (math.IsNaN(x) && got[i][column] == nil)
			}
			if !same {
				t.Errorf("%s has %s = %v in row %d, want %v", what, column, got[i][column], i, value)
				return
			}
		}
	}
}
