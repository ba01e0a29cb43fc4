package queries

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

const noBaseline = "effect compares each scenario with another; name that with --against, as in --against "

// A pair is measured at the longer of its two steps, as far as both scenarios go, in the runs that both have. Runs to consensus go
// as far as the last change in either.
const pairsView = `with chosen as (
    select coalesce(getvariable('against')::varchar, error('` + noBaseline + `' || first(parameters ->> '$.about.base'))) as name,
        bool_or(scenario = getvariable('against')::varchar) as is_whole
    from scenarios
), named as (
    select scenario, until, step, step * (points - 1) as reach, parameters ->> '$.about.base' as base,
        substr(scenario, length(base) + 1) as combination
    from scenarios join grids using (scenario)
), matched as (
    select own.scenario, other.scenario as against, greatest(own.step, other.step) as step,
        least(own.until, other.until) as until, greatest(own.reach, other.reach) as reach
    from chosen cross join named as own join named as other on other.scenario = if(is_whole, name, name || own.combination)
), shared as (
    select matched.scenario, count(*) as runs
    from matched join runs as own using (scenario) join runs as other on other.scenario = against and other.run = own.run
    group by all
)
select scenario, against, coalesce(runs, 0) as runs, step, least(floor(until / step + 1e-9), ceil(reach / step - 1e-9))::int + 1 as points
from matched left join shared using (scenario)`

// withBaselines adds to the chosen scenarios those that they are held against, and returns those by the scenarios' names. In a
// sweep, the name from before it gives each scenario the one with its own swept values.
func withBaselines(d *dataset.Dataset, chosen []dataset.Scenario, against string) ([]dataset.Scenario, map[string]dataset.Scenario, error) {
	candidates, err := d.Scenarios(against)
	if err != nil {
		return nil, nil, err
	}
	byName := map[string]dataset.Scenario{}
	for _, c := range candidates {
		byName[c.Name] = c
	}

	baselines := map[string]dataset.Scenario{}
	for _, c := range chosen {
		baseline, found := byName[against]
		if !found {
			baseline, found = byName[against+strings.TrimPrefix(c.Name, c.About.Base)]
		}
		if !found {
			return nil, nil, problem.New("no scenario of %s is named like %s; give --against the whole name of one, such as %s",
				against, c.Name, candidates[0].Name)
		}
		baselines[c.Name], baselines[baseline.Name] = baseline, baseline
	}

	all, err := d.Scenarios()
	all = slices.DeleteFunc(all, func(c dataset.Scenario) bool {
		_, isNeeded := baselines[c.Name]
		return !isNeeded
	})
	return all, baselines, err
}

// checkPairs refuses pairs that have no times at which both scenarios are known.
func (s *Session) checkPairs(ctx context.Context) error {
	grids, err := s.grids(ctx)
	if err != nil {
		return err
	}

	for _, c := range s.scenarios {
		baseline := s.baselines[c.Name]
		step := max(grids[c.Name].Step, grids[baseline.Name].Step)
		for _, side := range []dataset.Scenario{c, baseline} {
			if isThinned(side) && !isMultiple(step, side.About.Record.Every) {
				return problem.New("the scenarios %s and %s have no step in common, as %s has samples at steps of %g only; "+
					"give a --step that suits both", c.Name, baseline.Name, side.Name, side.About.Record.Every)
			}
		}
	}
	return nil
}

func isMultiple(step, unit float64) bool {
	multiple := step / unit
	return multiple >= 0.5 && math.Abs(multiple-math.Round(multiple)) <= 1e-9*multiple
}

// whyUnpaired says why a scenario's runs do not share their random numbers with its baseline's, or returns "".
func whyUnpaired(s *Session, c dataset.Scenario) string {
	const unpaired = "effect compares runs that have nothing in common; with %s, its standard error is often many times smaller"
	baseline, has := s.baselines[c.Name]
	switch {
	case !has || baseline.Name == c.Name:
		return ""
	case !c.About.Paired:
		return fmt.Sprintf(unpaired, "`paired: true` in the spec")
	case c.Swept["seed"] != baseline.Swept["seed"]:
		return fmt.Sprintf(unpaired, "the same seed in both")
	}
	return ""
}
