package calibration

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The quantiles of all intervals.
const lowQuantile, highQuantile = 0.05, 0.95

func (s *sampler) result(ending Ending) *Result {
	r := &Result{Ending: ending, Evaluations: s.done, Particles: s.poolsSwarm, Backtest: s.backtest()}
	weights, logIntegral := s.latest.weigh((*draw).logLikelihood)
	misfit := s.misfitOf(s.latest.likeliest())
	if doubt := s.doubt(ending, weights, misfit); doubt != "" {
		s.withhold(r, doubt)
		return r
	}

	for i, p := range s.parameters {
		e, values := Estimate{Path: p.Path}, s.latest.valuesOf(i)
		e.Mean, e.SD, e.MCError = summarise(values, weights)
		e.Low, e.Median, e.High = quantiles(values, weights)
		r.Parameters = append(r.Parameters, e)
	}
	r.Draws, r.Forecast = s.equalDraws(weights), s.forecast(weights)
	r.Warnings = s.warnings(weights, misfit)

	valid := s.validShare()
	r.LogEvidence = logIntegral - math.Log(valid)
	if valid < 1 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("about %.0f%% of the priors' values make no valid spec, and have no weight; one such fault: %v",
			math.Ceil(100*(1-valid)), s.refusal))
	}
	return r
}

// withhold gives a result no number that could pass for an answer.
func (s *sampler) withhold(r *Result, why string) {
	none := math.NaN()
	r.LogEvidence, r.Warnings = none, []string{why}
	for _, p := range s.parameters {
		r.Parameters = append(r.Parameters, Estimate{Path: p.Path, Mean: none, SD: none, Low: none, Median: none, High: none, MCError: none})
	}
	for _, after := range s.Forecast {
		r.Forecast = append(r.Forecast, Outlook{Time: s.last().time + after, Mean: none, Low: none, High: none})
	}
}

// quantiles puts the values in order.
func quantiles(values, weights []float64) (low, median, high float64) {
	weights = append([]float64(nil), weights...)
	stat.SortWeighted(values, weights)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, weights) }
	return at(lowQuantile), at(0.5), at(highQuantile)
}

func (s *sampler) equalDraws(weights []float64) (draws [][]float64) {
	const count = 1000
	picks := make([]int, count)
	resample(picks, weights, s.random.Float64())
	for _, i := range s.random.Perm(count) {
		draws = append(draws, s.latest.draws[picks[i]].values)
	}
	return draws
}

// validShare returns how much of the priors makes a valid spec.
func (s *sampler) validShare() float64 {
	if s.refusal == nil {
		return 1
	}
	const tries = 1000
	valid := 0.0
	for range tries {
		if _, _, err := s.scenarioWith(s.valuesAt(s.prior.Rand(nil))); err == nil {
			valid++
		}
	}
	return (valid + 0.5) / (tries + 1) // some values are known to be valid, and some not to be
}

func (s *sampler) forecast(weights []float64) (outlooks []Outlook) {
	for i, after := range s.Forecast {
		var values, ofValues []float64
		for j, d := range s.latest.draws {
			for _, value := range d.futures[i] {
				values, ofValues = append(values, value), append(ofValues, weights[j])
			}
		}
		o := Outlook{Time: s.last().time + after, Mean: stat.Mean(values, ofValues)}
		o.Low, _, o.High = quantiles(values, ofValues)
		outlooks = append(outlooks, o)
	}
	return outlooks
}

// backtest weighs the draws anew for each time, by the observations before it alone. It takes all rounds, as the early ones cover what
// the early observations allow.
func (s *sampler) backtest() (trials []Trial) {
	for i := 1; i < len(s.moments); i++ {
		weights, _ := s.all.weigh(func(d *draw) float64 { return d.steps[i-1].logLikelihood })
		mean, between := stat.PopMeanVariance(s.all.column(func(d *draw) float64 { return d.steps[i].expected }), weights)
		within := floats.Dot(s.all.column(func(d *draw) float64 { return d.steps[i].spread }), weights)
		scatter := floats.Dot(s.all.column(func(d *draw) float64 { return d.steps[i].scatter }), weights)

		previous := 0.0
		for _, o := range s.moments[i-1].observations {
			previous += o.Value / float64(len(s.moments[i-1].observations))
		}
		for _, o := range s.moments[i].observations {
			expected := distuv.Normal{Mu: mean, Sigma: math.Sqrt(between + within + s.varianceOf(o, scatter))}
			outlook := Outlook{Time: o.Time, Mean: mean, Low: expected.Quantile(lowQuantile), High: expected.Quantile(highQuantile)}
			trials = append(trials, Trial{Outlook: outlook, Observed: o.Value, Previous: previous})
		}
	}
	return trials
}
