package dataset

import (
	"errors"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/producer/tables"
)

// recordCheck holds a task's rows of dwell, samples and group_samples against what else is known of its runs.
type recordCheck struct {
	comparison
	scenario *config.Scenario
	recorder *observe.Recorder
	dwell    *typedCursor[table.DwellRows]
	samples  *typedCursor[table.SampleRows]
	groups   *typedCursor[table.GroupSampleRows]
}

// checkRecord makes those rows again for the runs that have kept their events. Of the others it can only check that they
// are complete and fit together.
func (v *verifier) checkRecord(task int) (err error) {
	t := v.experiment.Tasks[task]
	s := v.experiment.Scenarios[t.Index]
	if s.About.Record == nil || v.hasFaultIn(s.Name) { // events that break the model cannot be measured
		return nil
	}
	c := recordCheck{
		scenario: s,
		dwell:    withView(v.cursor(table.Dwell, s.Name, task), table.DwellOf),
		samples:  withView(v.cursor(table.Samples, s.Name, task), table.SamplesOf),
		groups:   withView(v.cursor(table.GroupSamples, s.Name, task), table.GroupSamplesOf),
	}
	c.comparison = comparison{verifier: v, partition: s.Name, cursors: map[string]*cursor{
		table.Dwell: c.dwell.cursor, table.Samples: c.samples.cursor, table.GroupSamples: c.groups.cursor,
	}}
	c.recorder = observe.NewRecorder(v.format, s, c.compareRecorded)
	rows := v.taskRows(s.Name, task)
	defer func() {
		for _, stored := range c.cursors {
			stored.close()
		}
		err = errors.Join(err, rows.close())
		if errors.Is(err, errDiffers) {
			err = nil
		}
	}()

	if s.About.Keeps(t.FirstRun) {
		v.playTask(rows, Scenario{Name: s.Name, N: s.N, About: s.About}, task, AllRuns, func(r *Run, _ error) bool { // a kept run has none
			err = c.replay(r)
			return err == nil && s.About.Keeps(r.Number+1)
		})
		rows.runs.row++
	}
	for ; rows.runs.ok() && err == nil; rows.runs.row++ {
		err = c.checkUnkept(&rows.runs.rows, rows.runs.row, rows.interventions)
	}
	if err != nil {
		return err
	}
	return c.checkExhausted()
}

func (c *recordCheck) compareRecorded() error {
	for _, b := range c.recorder.Batches() {
		if err := c.compare(b); err != nil {
			return err
		}
		table.Clear(b)
	}
	return nil
}

func (c *recordCheck) replay(r *Run) error {
	g, err := c.scenario.Network.Draw(r.Number)
	if err != nil {
		return err
	}
	c.recorder.Start(r.Number, g, r.Opinion, r.N1)
	record := func(events, rewirings *tables.Batch) error {
		return c.recorder.Play(observe.ChangesOf(events, rewirings, r.Twins))
	}
	if err := r.PlayAll(math.Inf(1), record); err != nil {
		return err
	}
	return c.recorder.End()
}

func (c *recordCheck) checkUnkept(runs *table.RunRows, row int, interventions *typedCursor[table.InterventionRows]) error {
	s, run := c.scenario, int(runs.Run[row])
	fault := func(stored *cursor, problem string) error {
		c.report(Fault{File: stored.path, Scenario: s.Name, Run: run, Problem: problem})
		return errDiffers
	}

	left, previous := s.Window[1]-s.Window[0], int32(-1)
	for d := c.dwell; d.inRun(run); d.row++ {
		if n1 := d.rows.N1[d.row]; n1 <= previous || int(n1) > s.N || !(d.rows.Time[d.row] > 0) {
			return fault(d.cursor, "a row has no possible n1 or time")
		}
		previous = d.rows.N1[d.row]
		left -= d.rows.Time[d.row]
	}
	if math.Abs(left) > 1e-9*s.Window[1] {
		return fault(c.dwell.cursor, "its times do not add up to the window")
	}

	grid, lastChange := observe.GridOf(s), runs.LastChange[row]
	points, nodes := grid.PointsOf(lastChange), int32(s.Network.Nodes)
	interventions.seekRun(run)
	for point := range points {
		if !c.samples.inRun(run) || c.samples.rows.T[c.samples.row] != grid.Time(point) {
			return fault(c.samples.cursor, "it lacks a sample")
		}
		t, n1, links := grid.Time(point), c.samples.rows.N1[c.samples.row], c.samples.rows.ActiveLinks[c.samples.row]
		for in := interventions; in.inRun(run) && in.rows.T[in.row] <= t; in.row++ {
			if in.rows.Cause[in.row] == engine.Add {
				nodes++
			}
		}
		isFinal := !(t < lastChange)
		if n1 < 0 || n1 > nodes || (isFinal && n1 != runs.N1End[row]) || links < 0 || links > 1 {
			return fault(c.samples.cursor, "a sample is impossible, or does not fit the run's end")
		}
		c.samples.row++

		if broken := c.brokenByGroups(run, t, n1, nodes); broken != "" {
			return fault(c.groups.cursor, broken)
		}
	}
	return nil
}

// brokenByGroups passes a sample's rows of group_samples, and returns the rule that they break, or "".
func (c *recordCheck) brokenByGroups(run int, t float64, n1, nodes int32) string {
	about := c.scenario.About
	if !about.RecordsGroups() {
		return ""
	}
	var ones, all int64
	cell := 0
	for g := c.groups; g.inRun(run) && g.rows.T[g.row] == t; g.row++ {
		opinion, count := int(g.rows.Opinion[g.row]), int64(g.rows.Count[g.row])
		if opinion != cell%about.Opinions || count < 0 {
			return "a row has no possible opinion or count"
		}
		if opinion == 1 {
			ones += count
		}
		all += count
		cell++
	}

	switch {
	case ones != int64(n1):
		return "its holders of opinion 1 do not add up to the sample's n1"
	case all != int64(nodes):
		return fmt.Sprintf("its counts at t = %g add up to %d, and there are %d nodes", t, all, nodes)
	}
	return ""
}
