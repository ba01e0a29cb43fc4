package viewer

import (
	"cmp"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/producer/stream"
)

// curvePoints is the number of steps into which Summary.Curve divides a run.
const curvePoints = 400

const mostBins = 2048

// stats follows one scenario. Once it has had all frames of events and runs, its figures are those of the queries
// trajectory, stationary and errors. It is not safe for concurrent use.
type stats struct {
	scenario  *config.Scenario
	tasks     map[int]*openRun
	binWidth  int
	thinned   bool                 // not all runs keep their events, so the figures come from dwell and samples
	dwelling  map[int]*dwellingRun // by task
	outcomes  *outcomes            // takes the place of all that follows, where opinions are continuous
	isPartial bool                 // the experiment has ended, and some of the scenario's rows never came

	sums, counts  [curvePoints + 1]float64
	bins          []float64
	means, errors observe.Moments
	area, span    float64 // within the window, of all runs so far
}

// openRun is the run that one task is in. The frames of its two tables may come in either order.
type openRun struct {
	open          bool
	run, n1       int
	point         int // the next point of the curve that the run has to give
	events        int64
	given         int64 // by all its runs
	t, area       float64
	lastRun       int // the latest run with events that the table runs has told of, and its events
	lastRunEvents int64
}

// newStats returns empty statistics.
func newStats(s *config.Scenario) *stats {
	if s.About.Continuous != nil {
		return &stats{scenario: s, outcomes: &outcomes{scenario: s, ending: map[int]*endingRun{}}}
	}
	width := s.N/mostBins + 1
	return &stats{
		scenario: s, tasks: map[int]*openRun{}, binWidth: width, bins: make([]float64, s.N/width+1),
		thinned: s.About.Thins(s.Runs), dwelling: map[int]*dwellingRun{},
	}
}

// horizon returns where a scenario's curve ends. Runs to consensus end long before their limit.
func horizon(s *config.Scenario) float64 {
	if !s.About.UntilConsensus {
		return s.Until
	}
	return min(s.Until, cmp.Or(s.About.PlotUntil, math.Ceil(6*s.Duration())))
}

func one(opinion int32) int {
	if opinion == 1 {
		return 1
	}
	return 0
}

// add takes the next frame of one of the scenario's tasks.
func (s *stats) add(f stream.Frame) {
	if s.outcomes != nil {
		s.outcomes.add(f)
		return
	}
	k := s.tasks[f.Task]
	if k == nil {
		k = &openRun{lastRun: -1}
		s.tasks[f.Task] = k
	}
	switch name := f.Schema.Name; {
	case s.thinned:
		s.addRecorded(k, f)
	case name == table.Events:
		events := table.EventsOf(f.Batch)
		for i, t := range events.T {
			if run := int(events.Run[i]); !k.open || run != k.run {
				s.close(k)
				n1Before := int(events.N1[i]) - one(events.Opinion[i]) + one(events.Previous[i])
				k.start(run, n1Before)
			}
			s.hold(k, t)
			k.n1 = int(events.N1[i])
			k.events = events.Seq[i] + 1
		}
		k.given += int64(f.Len())
	case name == table.Runs:
		runs := table.RunsOf(f.Batch)
		for i, events := range runs.Events {
			if events > 0 {
				k.lastRun, k.lastRunEvents = int(runs.Run[i]), events
			} else {
				s.close(&openRun{open: true, n1: int(runs.N1Start[i])})
			}
		}
	}
	if k.run == k.lastRun && k.events == k.lastRunEvents {
		s.close(k)
	}
}

func (k *openRun) start(run, n1 int) {
	k.open = true
	k.run = run
	k.n1 = n1
	k.point = 0
	k.t, k.area = 0, 0
}

// reach notes that a task's run has come to time t with so many events in all, which keeps a paced curve moving while
// nothing changes.
func (s *stats) reach(task int, events int64, t float64) {
	if k := s.tasks[task]; k != nil && k.open && k.given == events && t > k.t {
		s.hold(k, min(t, s.scenario.Until))
	}
}

// hold keeps the run at its present N1 until just before t.
func (s *stats) hold(k *openRun, t float64) {
	for step := horizon(s.scenario) / curvePoints; k.point <= curvePoints && (float64(k.point)+1e-9)*step < t; k.point++ {
		s.sums[k.point] += float64(k.n1)
		s.counts[k.point]++
	}
	if w := s.scenario.Window; t > w[0] && k.t < w[1] && t > k.t && !s.thinned {
		span := min(t, w[1]) - max(k.t, w[0])
		k.area += span * float64(k.n1)
		s.dwell(k.n1, span)
	}
	k.t = max(k.t, t)
}

func (s *stats) dwell(n1 int, span float64) {
	s.area += span * float64(n1)
	s.span += span
	s.bins[min(max(n1, 0)/s.binWidth, len(s.bins)-1)] += span
}

func (s *stats) close(k *openRun) {
	if !k.open {
		return
	}
	s.hold(k, math.Inf(1))
	k.open = false
	if !s.thinned {
		s.addMean(k.area)
	}
}

// addMean takes the area under a run's N1 within the window.
func (s *stats) addMean(area float64) {
	mean := area / (s.scenario.Window[1] - s.scenario.Window[0])
	s.means.Add(mean)
	if phi := s.scenario.Phi; phi > 0 {
		s.errors.Add(100 * math.Abs(mean-phi) / phi)
	}
}

// Summary is a scenario's figures so far. What is not known is NaN.
type Summary struct {
	Runs                    int     // that are complete
	MeanN1                  float64 // over the window, unfinished runs included
	Stderr, ErrorPct, SDPct float64
	Curve                   []float64 // the mean of N1 at each step, as far as any run has come
	Histogram               []float64 // the share of the window spent in each bin
	BinWidth                int       // 1 up to 2,047 nodes

	// These are for continuous opinions, at the runs' ends. Stderr is then that of Mean, and Histogram has the share of the nodes in
	// each part of the range.
	Mean, Variance, VarianceStderr float64
}

func unknownSummary(runs, binWidth int) Summary {
	unknown := math.NaN()
	return Summary{
		Runs: runs, MeanN1: unknown, Stderr: unknown, ErrorPct: unknown, SDPct: unknown, BinWidth: binWidth,
		Mean: unknown, Variance: unknown, VarianceStderr: unknown,
	}
}

// summary returns the figures so far.
func (s *stats) summary() Summary {
	out := unknownSummary(s.runs(), s.binWidth)
	switch {
	case s.isPartial:
		return out
	case s.outcomes != nil:
		return s.outcomes.summary()
	}

	out.MeanN1, out.Stderr = s.area/s.span, s.means.Stderr()
	out.ErrorPct, out.SDPct = s.errors.Mean(), s.errors.SD()
	for i := 0; i <= curvePoints && s.counts[i] > 0; i++ {
		out.Curve = append(out.Curve, s.sums[i]/s.counts[i])
	}
	for i := 0; s.span > 0 && i < len(s.bins); i++ {
		out.Histogram = append(out.Histogram, s.bins[i]/s.span)
	}
	return out
}

// runs returns the number of runs that are complete.
func (s *stats) runs() int {
	if s.outcomes != nil {
		return s.outcomes.means.Count()
	}
	return s.means.Count()
}
