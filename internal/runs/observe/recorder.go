package observe

import (
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Recorder makes the rows that the key record asks for. They gather in its batches, for the caller to take.
type Recorder struct {
	Dwell, Samples, GroupSamples *table.Batch

	scenario *config.Scenario
	grown    func() error
	sampler  Sampler
	dwell    dwell
	graph    *graph.Graph
	run      int32
	times    []float64 // of the grid's first points, as they are the same in every run
}

// NewRecorder takes a scenario that has that key. It calls grown whenever it has added rows.
func NewRecorder(f *format.Format, s *config.Scenario, grown func() error) *Recorder {
	r := &Recorder{
		Dwell: table.New(f.Table(table.Dwell)), Samples: table.New(f.Table(table.Samples)), GroupSamples: table.New(f.Table(table.GroupSamples)),
		scenario: s, grown: grown, dwell: dwell{window: s.Window, times: make([]float64, s.N+1)},
	}
	r.sampler = Sampler{Grid: GridOf(s), Take: r.addSamples}
	return r
}

// GridOf returns the grid on which a scenario with the key record is sampled.
func GridOf(s *config.Scenario) Grid {
	grid := gridUpTo(s.Until, s.About.Record.Every)
	grid.Open = s.About.UntilConsensus
	return grid
}

// Batches returns all three.
func (r *Recorder) Batches() []*table.Batch {
	return []*table.Batch{r.Dwell, r.Samples, r.GroupSamples}
}

// Start begins a run on its graph.
func (r *Recorder) Start(run int, g *graph.Graph, opinions []int8, n1 int) {
	if about := r.scenario.About; g != r.graph {
		r.graph = g
		if about.Record.ActiveLinks {
			r.sampler.Links = NewLinks(r.scenario, g)
		}
		if about.RecordsGroups() {
			r.sampler.Groups = NewGroups(g, about.Record.Attribute, about.Opinions)
		}
	}
	r.run = int32(run)
	r.sampler.Start(opinions, n1)
	r.dwell.start(n1)
}

// Play takes the next stretch of the run.
func (r *Recorder) Play(c *playback.Changes) error {
	r.dwell.play(&c.Events)
	return r.sampler.Play(c)
}

// Flush adds the samples that are known so far.
func (r *Recorder) Flush() error { return r.sampler.flush() }

// End adds the rest of the run's rows.
func (r *Recorder) End() error {
	if err := r.sampler.End(); err != nil {
		return err
	}
	r.dwell.end(r.run, r.Dwell)
	return r.grown()
}

func (r *Recorder) addSamples(s Samples) error {
	rows, count := table.SamplesOf(r.Samples), len(s.N1)
	table.Repeat(&rows.Run, count, r.run)
	times := table.Extend(&rows.T, count)
	r.fillTimes(times, s.First)
	rows.N1 = append(rows.N1, s.N1...)
	rows.ActiveLinks = append(rows.ActiveLinks, s.Links...)
	table.Repeat(&rows.ActiveLinks, count-len(s.Links), math.NaN())
	rows.Store(r.Samples)

	if groups := r.sampler.Groups; groups != nil {
		rows := table.GroupSamplesOf(r.GroupSamples)
		table.Repeat(&rows.Run, len(s.Counts), r.run)
		rows.Count = append(rows.Count, s.Counts...)
		for _, t := range times {
			table.Repeat(&rows.T, groups.Cells(), t)
			for cell := range groups.Cells() {
				rows.Value = append(rows.Value, groups.Values[cell/groups.Opinions])
				rows.Opinion = append(rows.Opinion, int32(cell%groups.Opinions))
			}
		}
		rows.Store(r.GroupSamples)
	}
	return r.grown()
}

func (r *Recorder) fillTimes(times []float64, first int) {
	const mostRemembered = 1 << 16
	for len(r.times) < min(first+len(times), mostRemembered) {
		r.times = append(r.times, r.sampler.Grid.Time(len(r.times)))
	}
	for i := copy(times, r.times[min(first, len(r.times)):]); i < len(times); i++ {
		times[i] = r.sampler.Grid.Time(first + i)
	}
}
