package calibration

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/zealot-sim/zealot/config"
)

// futureRuns is how many particles go on after the last observation, for the forecast.
const futureRuns = 16

// evaluation is what one pass of the filter has found for one set of values.
type evaluation struct {
	steps   []step      // for each moment
	futures [][]float64 // for each forecast, the values of some runs
	work    float64     // about how many nodes have been visited
}

// step has what the earlier observations say of a moment, and the likelihood of all up to and at it.
type step struct {
	expected, spread float64 // the mean and the variance of the model's value
	scatter          float64 // the mean variance among the opinions
	logLikelihood    float64
}

func (e evaluation) logLikelihood() float64 { return e.steps[len(e.steps)-1].logLikelihood }

// filter is a bootstrap particle filter (Gordon, Salmond and Smith, 1993). It carries many runs on to the next observation, and then
// lets each have offspring by how well it explains that.
type filter struct {
	*question
	rate   float64
	swarm  swarm
	random *rand.Rand

	parents  []int
	readings []reading
	weights  []float64
}

// evaluate passes a filter over the observations.
func (q *question) evaluate(ctx context.Context, s *config.Scenario, rate float64, particles int, random *rand.Rand) (e evaluation, err error) {
	f := filter{
		question: q, rate: rate, random: random,
		parents: make([]int, particles), readings: make([]reading, particles), weights: make([]float64, particles),
	}
	for i := range f.parents {
		f.parents[i] = i
	}
	f.swarm, err = newSwarm(s, f.clock(q.moments[0].time+q.span())+1, particles)
	if err != nil {
		return e, err
	}
	if err := f.swarm.start(random.Int64()); err != nil {
		return e, err
	}

	logLikelihood := 0.0
	for _, m := range q.moments {
		if err := cmp.Or(context.Cause(ctx), f.carry(m.time)); err != nil {
			return e, err
		}
		next := f.expectation()
		logLikelihood += f.weigh(m)
		next.logLikelihood = logLikelihood
		e.steps = append(e.steps, next)
		resample(f.parents, f.weights, random.Float64())
	}

	const nodesOfAStep = 100 // what carrying any run costs
	e.work = float64(particles) * (float64(len(q.moments)*(q.size+nodesOfAStep)) + f.clock(q.last().time)*float64(s.N))
	e.futures, err = f.forecast()
	return e, err
}

// clock turns a time of the observations into the model's.
func (f *filter) clock(t float64) float64 { return (t - f.moments[0].time) * f.rate }

func (f *filter) carry(t float64) error {
	return f.swarm.carry(f.parents, f.clock(t), f.random.Uint64, f.readings)
}

func (f *filter) expectation() (s step) {
	count := float64(len(f.readings))
	for _, r := range f.readings {
		s.expected += r.mean / count
		s.scatter += r.variance / count
	}
	for _, r := range f.readings {
		s.spread += (r.mean - s.expected) * (r.mean - s.expected) / count
	}
	return s
}

// weigh sets the particles' weights by a moment's observations, and returns the logarithm of the likelihood of those.
func (f *filter) weigh(m moment) float64 {
	clear(f.weights)
	for _, o := range m.observations {
		var variance, logScale float64 // the logarithm is dear, and often the same
		for i, r := range f.readings {
			if own := f.varianceOf(o, r.variance); own != variance {
				variance, logScale = own, math.Log(2*math.Pi*own)
			}
			f.weights[i] -= (logScale + (o.Value-r.mean)*(o.Value-r.mean)/variance) / 2
		}
	}
	return normalise(f.weights) - math.Log(float64(len(f.weights)))
}

// varianceOf returns that of an observation's error, given the variance among the opinions. Where all agree, a sample is still taken
// to be off by about half a person at the far end of the range.
func (q *question) varianceOf(o Observation, scatter float64) float64 {
	if o.Error > 0 {
		return o.Error * o.Error
	}
	width := 1.0
	if c := q.scenario.About.Continuous; c != nil {
		width = c.High - c.Low
	}
	return max(scatter, width*width/(4*o.SampleSize)) / o.SampleSize
}

// forecast carries a few of the particles on through the times that are asked for.
func (f *filter) forecast() ([][]float64, error) {
	f.parents = f.parents[:futureRuns]
	resample(f.parents, f.weights, f.random.Float64())

	futures := make([][]float64, len(f.Forecast))
	order := make([]int, len(f.Forecast))
	floats.Argsort(slices.Clone(f.Forecast), order)
	for _, i := range order {
		if err := f.carry(f.last().time + f.Forecast[i]); err != nil {
			return nil, err
		}
		for run := range f.parents {
			futures[i] = append(futures[i], f.readings[run].mean)
			f.parents[run] = run
		}
	}
	return futures, nil
}

// normalise turns logarithms into weights that add up to 1, and returns the logarithm of what they added up to before.
func normalise(logs []float64) (logSum float64) {
	largest := floats.Max(logs)
	for i := range logs {
		logs[i] = math.Exp(logs[i] - largest)
	}
	sum := floats.Sum(logs)
	floats.Scale(1/sum, logs)
	return largest + math.Log(sum)
}

// resample fills picks with positions, each about as often as its weight says. It is systematic, so it takes one uniform number.
func resample(picks []int, weights []float64, uniform float64) {
	position, covered := 0, weights[0]
	for i := range picks {
		for covered <= (float64(i)+uniform)/float64(len(picks)) && position < len(weights)-1 {
			position++
			covered += weights[position]
		}
		picks[i] = position
	}
}
