package calibration

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// parameter is a prior that has been checked. The sampler works with points, whose coordinates are standard normal under the priors.
type parameter struct {
	Prior
	isCount bool
}

// studyKeys say how runs are made and measured, and nothing of the model.
var studyKeys = []string{"seed", "runs", "until", "limit", "tolerance", "window", "record", "published", "plot_until"}

func newParameter(prior Prior, s *config.Scenario) (parameter, error) {
	p := parameter{Prior: prior, isCount: prior.Path != RatePath && s.IsCount(prior.Path)}
	key, _, _ := strings.Cut(p.Path, ".")
	switch {
	case slices.Contains(studyKeys, key):
		return p, problem.New("%s is no part of the model, so observations say nothing of it; remove its prior", p.Path)
	case !(p.Low < p.High) || math.IsInf(p.High-p.Low, 0):
		return p, problem.New("the prior of %s goes from %g to %g; give finite bounds, the lower first", p.Path, p.Low, p.High)
	case p.Log && p.Low <= 0:
		return p, problem.New("the prior of %s is uniform in the logarithm, and begins at %g; give a bound above 0", p.Path, p.Low)
	case p.Path == RatePath && p.Low < 0:
		return p, problem.New("the prior of the rate begins at %g; give a bound from 0 on", p.Low)
	case p.isCount && (p.Low != math.Trunc(p.Low) || p.High != math.Trunc(p.High)):
		return p, problem.New("%s takes whole numbers, and its prior goes from %g to %g; give whole bounds", p.Path, p.Low, p.High)
	}
	return p, nil
}

// rankOf returns the share of a prior that lies below a coordinate.
func rankOf(coordinate float64) float64 { return distuv.UnitNormal.CDF(coordinate) }

// valueAt gives a whole number all that lies between it and the next.
func (p parameter) valueAt(coordinate float64) float64 {
	rank, high := rankOf(coordinate), p.High
	if p.isCount {
		high++
	}
	value := p.Low + rank*(high-p.Low)
	if p.Log {
		value = p.Low * math.Pow(high/p.Low, rank)
	}
	if p.isCount {
		value = math.Floor(value)
	}
	return min(value, p.High)
}
