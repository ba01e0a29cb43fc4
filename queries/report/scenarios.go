package report

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// scenario is a scenario with what the queries say of it.
type scenario struct {
	dataset.Scenario
	mean, stderr float64
	trajectory   [][3]float64 // t, mean, sd
	stationary   [][2]float64 // n1, probability
	shares       []float64
	exact        exactCourse
}

func number(v any) float64 {
	switch v := v.(type) {
	case int64:
		return float64(v)
	case float64:
		return v
	}
	return math.NaN()
}

// each runs a named query, and gives each row to its scenario.
func each(ctx context.Context, s *queries.Session, query string, scenarios []*scenario, take func(*scenario, []any)) (*queries.Result, error) {
	byName, result := map[any]*scenario{}, new(queries.Result)
	for _, c := range scenarios {
		byName[c.Name] = c
	}
	err := s.Query(ctx, query, result)
	for _, row := range result.Rows {
		if c := byName[row[0]]; c != nil {
			take(c, row)
		}
	}
	return result, err
}

// allEndAtConsensus reports whether a report is about the time to consensus, in place of the mean of N1.
func allEndAtConsensus(all []*scenario) bool {
	return !slices.ContainsFunc(all, func(c *scenario) bool { return !c.About.UntilConsensus })
}

func summarise(ctx context.Context, d *dataset.Dataset, o queries.Options) (all []*scenario, errors *queries.Result, err error) {
	s, err := queries.Open(ctx, d, o)
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	for _, c := range s.Scenarios() {
		all = append(all, &scenario{Scenario: c})
	}
	query := "errors"
	if allEndAtConsensus(all) {
		query = "consensus"
	}
	errors, err = each(ctx, s, query, all, func(c *scenario, row []any) { c.mean, c.stderr = number(row[3]), number(row[4]) })
	return all, errors, err
}

func detail(ctx context.Context, d *dataset.Dataset, o queries.Options, shown []*scenario) error {
	o.Scenarios = nil
	for _, c := range shown {
		o.Scenarios = append(o.Scenarios, c.Name)
	}
	s, err := queries.Open(ctx, d, o)
	if err != nil {
		return err
	}
	defer s.Close()
	_, err1 := each(ctx, s, "trajectory", shown, func(c *scenario, row []any) {
		c.trajectory = append(c.trajectory, [3]float64{number(row[1]), number(row[2]), number(row[3])})
	})
	_, err2 := each(ctx, s, "stationary", shown, func(c *scenario, row []any) {
		c.stationary = append(c.stationary, [2]float64{number(row[1]), number(row[2])})
	})
	lacksEvents := func(c *scenario) bool { return c.About.Kept(c.Runs) < c.Runs }
	if slices.ContainsFunc(shown, func(c *scenario) bool { return c.About.Opinions > 2 }) && !slices.ContainsFunc(shown, lacksEvents) {
		_, err = each(ctx, s, "shares", shown, func(c *scenario, row []any) { c.shares = append(c.shares, number(row[2])) })
	}
	for _, c := range shown {
		c.findExact(ctx, d)
	}
	return cmp.Or(err1, err2, err, context.Cause(ctx))
}
