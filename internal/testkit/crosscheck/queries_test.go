package crosscheck_test

import (
	"math"
	"slices"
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

	for _, q := range queries.All() {
		if recounts[q.Name] == nil {
			t.Fatalf("the query %s has no recount", q.Name)
		}
		lacksRuns := slices.ContainsFunc(session.Scenarios(), func(c dataset.Scenario) bool { return runsSeen(q.Name, c, options) == 0 })
		rows, err := ask(t, session, q.Name)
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
				window: c.Window, times: gridOf(stored[i], c, options.Step), byCamps: options.Attribute != "",
			}
			compareRows(t, q.Name+" of "+c.Name, rows[c.Name], recounts[q.Name](count))
		}
	}
	return answers
}

func (s *study) openSession(t *testing.T, dir string, stored []*scenario) (*queries.Session, queries.Options) {
	o := queries.Options{Step: s.step}
	if !slices.ContainsFunc(stored, func(c *scenario) bool { return slices.Contains(c.camps, "") }) {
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

// gridOf returns the times of the queries over time.
func gridOf(stored *scenario, c dataset.Scenario, step float64) (times []float64) {
	lastChange := 0.0
	for _, r := range stored.runs {
		lastChange = max(lastChange, r.at(math.Inf(1)).t)
	}
	switch {
	case step > 0:
	case c.About.Record != nil:
		step = c.About.Record.Every
	case c.About.UntilConsensus && lastChange > 0:
		step = math.Pow(10, math.Floor(math.Log10(lastChange/500)))
	default:
		step = c.Until / 2000
	}

	for point := 0.0; point*step <= c.Until+1e-10; point++ {
		times = append(times, math.Round(point*step*1e12)/1e12)
		if c.About.UntilConsensus && point*step >= lastChange-1e-10 {
			break
		}
	}
	return times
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
