// Package calibration finds the posterior of a scenario's parameters, given observations of its share or its mean opinion over time.
//
// A particle filter estimates the likelihood of a set of values without bias, and adaptive importance sampling weighs many such sets
// (Tran, Scharth, Pitt and Kohn, 2013). docs/calibration.md describes the method and its limits.
package calibration

import (
	"cmp"
	"context"
	"runtime"

	"github.com/zealot-sim/zealot/config"
)

// RatePath stands in a Prior for Options.Rate.
const RatePath = "rate"

// Observation is the share of opinion 1, or the mean opinion, with a normal error. It has either Error or SampleSize.
type Observation struct {
	Time, Value float64
	Error       float64 // the standard deviation
	SampleSize  float64 // the error is that of the mean of so many people
}

// Prior is uniform from Low to High, over a numeric path of the spec. A path of whole numbers takes both ends too.
type Prior struct {
	Path      string
	Low, High float64
	Log       bool // it is uniform in the logarithm
}

// Options has what is asked. Only Priors is needed.
type Options struct {
	Priors      []Prior
	Rate        float64   // the model's units of time in one of the observations'; 0 means 1
	Forecast    []float64 // lengths of time after the last observation
	Evaluations int       // the most times that the likelihood is estimated; 0 means 20,000
	Workers     int       // 0 means one for each core; the result is the same for any number
	Progress    func(Progress)
}

// Progress says how far the work has come. It is told after each evaluation, by one worker at a time.
type Progress struct {
	Evaluations, Particles int
	Left                   int // about so many more evaluations are needed; 0 while that is not known
}

// Ending says why the work has stopped.
type Ending string

// The endings.
const (
	Precise     Ending = "precise"     // each MCError is small beside its SD
	Spent       Ending = "spent"       // Options.Evaluations are
	Interrupted Ending = "interrupted" // the context has ended
	Collapsed   Ending = "collapsed"   // no number of particles within the limit can follow the observations
)

// Result is a posterior. Where that cannot be trusted, a warning says why, there are no Draws, and the numbers of the
// Parameters, the Forecast and LogEvidence are NaN.
type Result struct {
	Parameters  []Estimate // in the order of the priors
	LogEvidence float64
	Draws       [][]float64 // of the parameters, all of the same weight, in no order
	Forecast    []Outlook   // of the model's own value, for each of Options.Forecast
	Backtest    []Trial     // for each observation after those of the first time
	Warnings    []string

	Ending                 Ending
	Evaluations, Particles int
}

// Estimate is the posterior of one parameter. Low and High are its 5% and 95% quantiles, and MCError is the standard error of Mean.
type Estimate struct {
	Path                                 string
	Mean, SD, Low, Median, High, MCError float64
}

// Outlook is a mean at a time of the observations' clock, with its 5% and 95% quantiles.
type Outlook struct{ Time, Mean, Low, High float64 }

// Trial is an observation beside what those of earlier times alone say of it. Low and High include its error, and take it as normal.
type Trial struct {
	Outlook
	Observed float64
	Previous float64 // the mean of the observations at the last time before
}

// Run calibrates a scenario. The earliest observation is at the model's time 0. The result follows from the scenario's seed.
//
// If the context ends, Run returns what it has, or the context's cause if that is nothing.
func Run(ctx context.Context, s *config.Scenario, observations []Observation, o Options) (*Result, error) {
	const usualEvaluations = 20_000
	o.Rate, o.Evaluations, o.Workers = cmp.Or(o.Rate, 1), cmp.Or(o.Evaluations, usualEvaluations), cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	q, err := newQuestion(s, observations, o)
	if err != nil {
		return nil, err
	}

	sampler := newSampler(q)
	ending, err := sampler.run(ctx)
	if err != nil {
		return nil, err
	}
	return sampler.result(ending), nil
}
