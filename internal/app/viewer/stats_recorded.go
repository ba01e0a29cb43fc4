package viewer

import (
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/producer/stream"
)

// dwellingRun is the run whose rows of the table dwell are coming.
type dwellingRun struct {
	run        int32
	area, span float64
	counted    bool
}

// addRecorded is add for a scenario whose runs do not all keep their events. A run's samples take the place of its events in
// the curve, and its rows of dwell give the rest.
func (s *stats) addRecorded(k *openRun, f stream.Frame) {
	switch f.Schema.Name {
	case table.Samples:
		samples := table.SamplesOf(f.Batch)
		for i, t := range samples.T {
			if run := int(samples.Run[i]); !k.open || run != k.run {
				s.close(k)
				k.start(run, int(samples.N1[i]))
				k.events = 0
			}
			s.hold(k, t)
			k.n1 = int(samples.N1[i])
			k.events++
		}
	case table.Runs:
		if runs, last := table.RunsOf(f.Batch), f.Len()-1; last >= 0 {
			k.lastRun = int(runs.Run[last])
			k.lastRunEvents = int64(observe.GridOf(s.scenario).PointsOf(runs.LastChange[last]))
		}
	case table.Dwell:
		s.addDwell(f.Task, table.DwellOf(f.Batch))
	}
}

func (s *stats) addDwell(task int, rows table.DwellRows) {
	window := s.scenario.Window[1] - s.scenario.Window[0]
	for i, run := range rows.Run {
		r := s.dwelling[task]
		if r == nil || r.run != run {
			r = &dwellingRun{run: run}
			s.dwelling[task] = r
		}
		r.area += rows.Time[i] * float64(rows.N1[i])
		r.span += rows.Time[i]
		s.dwell(int(rows.N1[i]), rows.Time[i])
		if !r.counted && r.span >= window*(1-1e-11) {
			r.counted = true
			s.addMean(r.area)
		}
	}
}
