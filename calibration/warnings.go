package calibration

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// misfit says how far the observations lie from what one draw expects of each, in standard deviations.
type misfit struct {
	meanSquare float64
	chance     float64 // that a right model is off by so much

	worst      float64
	worstAt    Observation
	expected   float64 // in that one's place
	isTheFirst bool
}

func (q *question) misfitOf(d *draw) (m misfit) {
	var sum, count float64
	for i, moment := range q.moments {
		step := d.steps[i]
		for _, o := range moment.observations {
			off := math.Abs(o.Value-step.expected) / math.Sqrt(step.spread+q.varianceOf(o, step.scatter))
			sum, count = sum+off*off, count+1
			if off > m.worst {
				m.worst, m.worstAt, m.expected, m.isTheFirst = off, o, step.expected, i == 0
			}
		}
	}
	m.meanSquare, m.chance = sum/count, distuv.ChiSquared{K: count}.Survival(sum)
	return m
}

// isClear reports whether chance does not explain it, and isGross whether a filter can no longer be trusted with it.
func (m misfit) isClear() bool { return m.chance < 1e-5 }
func (m misfit) isGross() bool { return m.worst > 7 || (m.isClear() && m.meanSquare > 4) }

func (m misfit) String() string {
	remedy := "widen the priors, give a larger error, or change the model"
	if m.isTheFirst {
		remedy = "set the spec's `initial` to the first observation, or give it a prior"
	}
	return fmt.Sprintf("at the likeliest values the observations are off by %.1f standard deviations on average, and by %.1f at time %.6g, "+
		"where %.4g is observed and %.4g expected; %s", math.Sqrt(m.meanSquare), m.worst, m.worstAt.Time, m.worstAt.Value, m.expected, remedy)
}

// doubt says why no posterior may be given, or returns "".
func (s *sampler) doubt(ending Ending, weights []float64, m misfit) string {
	const leastEffective = 20
	switch worth := effective(weights); {
	case ending == Collapsed:
		return fmt.Sprintf("no value explains the data well enough for the filter to follow it, so no posterior is given: %v", m)
	case m.isGross():
		return fmt.Sprintf("no value explains the data, of the %d that were tried, so no posterior is given: %v", len(s.all.draws), m)
	case worth < leastEffective:
		return fmt.Sprintf("the draws are worth only %.0f of equal weight, so no posterior is given; allow more evaluations, or narrow the priors", worth)
	}
	return ""
}

// warnings looks at the posterior by ranks within the priors, so that each prior is uniform from 0 to 1.
func (s *sampler) warnings(weights []float64, m misfit) (warnings []string) {
	if m.isClear() {
		warnings = append(warnings, fmt.Sprintf("no value explains the data within its errors, so the intervals are too narrow: %v", m))
	}

	ranks := make([][]float64, len(s.parameters))
	for i, p := range s.parameters {
		ranks[i] = s.latest.column(func(d *draw) float64 { return rankOf(d.point[i]) })
		if warning := p.warning(ranks[i], weights); warning != "" {
			warnings = append(warnings, warning)
		}
	}

	const tight = 0.85
	for i, p := range s.parameters {
		for j, other := range s.parameters[:i] {
			if correlation := stat.Correlation(ranks[i], ranks[j], weights); math.Abs(correlation) > tight {
				warnings = append(warnings, fmt.Sprintf("%s and %s are known only together (their correlation is %.2f); "+
					"take pairs of them from the draws, and never one value from each interval", other.Path, p.Path, correlation))
			}
		}
	}
	return warnings
}

// warning takes the ranks of a parameter's draws, and returns "" if nothing is amiss.
func (p parameter) warning(ranks, weights []float64) string {
	const leastShift, widestSD = 0.07, 0.26 // a uniform distribution has 0.289
	mean, sd := stat.PopMeanStdDev(ranks, weights)
	if math.Abs(mean-0.5) < leastShift && sd > widestSD {
		return fmt.Sprintf("the posterior of %s is about its prior, so the observations say little of it", p.Path)
	}

	// So much of a uniform distribution lies within a quarter of a standard deviation of its bound.
	const pressing = 0.07
	var atLow, atHigh float64
	for i, rank := range ranks {
		if rank < sd/4 {
			atLow += weights[i]
		} else if rank > 1-sd/4 {
			atHigh += weights[i]
		}
	}
	bound := p.Low
	if atHigh > atLow {
		bound = p.High
	}
	if max(atLow, atHigh) < pressing {
		return ""
	}
	return fmt.Sprintf("the posterior of %s presses against the bound %g of its prior; widen that, unless the parameter can go no further", p.Path, bound)
}
