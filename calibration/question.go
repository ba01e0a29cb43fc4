package calibration

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

const (
	mostObservations = 5000
	mostParameters   = 12
	mostSize         = 100_000 // of a run's state: its nodes, and its edges if those move
	mostTime         = 1e9
	leastEvaluations = 100
)

// question is all that Run is given, checked.
type question struct {
	Options
	scenario   *config.Scenario
	parameters []parameter
	moments    []moment
	size       int
}

// moment is the observations of one time.
type moment struct {
	time         float64
	observations []Observation
}

func newQuestion(s *config.Scenario, observations []Observation, o Options) (*question, error) {
	q := &question{Options: o, scenario: s, size: s.N}
	if s.About.Rewires {
		q.size += s.Network.StoredEdges
	}
	if err := cmp.Or(q.checkScenario(), q.checkOptions(), q.takeObservations(observations), q.takePriors()); err != nil {
		return nil, err
	}

	fastest := o.Rate
	if i := q.find(RatePath); i >= 0 {
		if o.Rate != 1 {
			return nil, problem.New("the rate has both a value and a prior; keep one")
		}
		fastest = q.parameters[i].High
	}
	if end := q.span() * fastest; !(end < mostTime) {
		return nil, problem.New("the observations and the forecast last %g units of the model's time, and a run can last %g; lower the rate", end, mostTime)
	}
	return q, nil
}

func (q *question) checkScenario() error {
	switch {
	case q.scenario.Network.Redrawn:
		return problem.New("the observations come from one network, and the spec draws another for each run; remove graph.redraw")
	case q.size > mostSize:
		return problem.New("a run holds %d nodes and moving edges, and calibration keeps hundreds of copies of up to %d; take a smaller graph",
			q.size, mostSize)
	}
	return nil
}

func (q *question) checkOptions() error {
	switch {
	case !(q.Rate > 0):
		return problem.New("the rate is %g; give a positive one", q.Rate)
	case q.Evaluations < leastEvaluations || q.Workers < 1:
		return problem.New("give at least %d evaluations, and one worker", leastEvaluations)
	case slices.ContainsFunc(q.Forecast, func(after float64) bool { return !(after >= 0) }):
		return problem.New("a forecast lies after the last observation; give lengths of time from 0 on")
	}
	return nil
}

func (q *question) takeObservations(observations []Observation) error {
	if len(observations) > mostObservations {
		return problem.New("there are %d observations, and the limit is %d; keep a shorter period", len(observations), mostObservations)
	}
	for i, o := range observations {
		isFinite := math.Abs(o.Time+o.Value+o.Error+o.SampleSize) <= math.MaxFloat64
		hasOneError := min(o.Error, o.SampleSize) == 0 && max(o.Error, o.SampleSize) > 0
		if !isFinite || !hasOneError {
			return problem.New("observation %d is %+v; give it finite numbers, with either a positive error or a positive sample size", i, o)
		}
	}

	inOrder := func(a, b Observation) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Value, b.Value), cmp.Compare(a.SampleSize, b.SampleSize))
	}
	for _, o := range slices.SortedFunc(slices.Values(observations), inOrder) {
		if len(q.moments) == 0 || q.last().time != o.Time {
			q.moments = append(q.moments, moment{time: o.Time})
		}
		q.last().observations = append(q.last().observations, o)
	}
	if len(q.moments) < 2 {
		return problem.New("calibration needs observations at two times or more; add some")
	}
	return nil
}

func (q *question) takePriors() error {
	if len(q.Priors) == 0 || len(q.Priors) > mostParameters {
		return problem.New("there are %d priors; give from 1 to %d, as in noise=0:0.5", len(q.Priors), mostParameters)
	}
	for _, prior := range q.Priors {
		if q.find(prior.Path) >= 0 {
			return problem.New("%s has two priors; keep one", prior.Path)
		}
		p, err := newParameter(prior, q.scenario)
		if err != nil {
			return err
		}
		q.parameters = append(q.parameters, p)
	}
	return nil
}

// find returns the position of a parameter, or -1.
func (q *question) find(path string) int {
	return slices.IndexFunc(q.parameters, func(p parameter) bool { return p.Path == path })
}

func (q *question) last() *moment { return &q.moments[len(q.moments)-1] }

// span returns the time from the first observation to the last forecast.
func (q *question) span() float64 {
	return q.last().time - q.moments[0].time + slices.Max(append([]float64{0}, q.Forecast...))
}

// valuesAt returns the parameters' at a point.
func (q *question) valuesAt(point []float64) []float64 {
	values := make([]float64, len(point))
	for i, p := range q.parameters {
		values[i] = p.valueAt(point[i])
	}
	return values
}

// scenarioWith fails for values that make no valid spec.
func (q *question) scenarioWith(values []float64) (_ *config.Scenario, rate float64, err error) {
	rate, numbers := q.Rate, map[string]float64{}
	for i, p := range q.parameters {
		if p.Path == RatePath {
			rate = values[i]
		} else {
			numbers[p.Path] = values[i]
		}
	}
	s, err := q.scenario.With(numbers)
	return s, rate, err
}

func (q *question) describe(values []float64) string {
	var settings []string
	for i, p := range q.parameters {
		settings = append(settings, fmt.Sprintf("%s = %.6g", p.Path, values[i]))
	}
	return strings.Join(settings, ", ")
}
