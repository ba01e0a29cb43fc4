package discrete

import (
	"context"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// recordCheck holds a task's rows of dwell, samples and group_samples against what else is known of its runs.
type recordCheck struct {
	audit.Comparison
	scenario *config.Scenario
	recorder *observe.Recorder
	dwell    *cursor.Typed[table.DwellRows]
	samples  *cursor.Typed[table.SampleRows]
	groups   *cursor.Typed[table.GroupSampleRows]
}

// checkRecorded makes those rows again for the runs that have kept their events. Of the others it can only check that they
// are complete and fit together.
func checkRecorded(task audit.Task) error {
	c := recordCheck{
		scenario: task.Scenario,
		dwell:    cursor.WithView(task.Tables(table.Dwell), table.DwellOf),
		samples:  cursor.WithView(task.Tables(table.Samples), table.SamplesOf),
		groups:   cursor.WithView(task.Tables(table.GroupSamples), table.GroupSamplesOf),
	}
	c.Report = task.Report
	c.Stored = map[string]*cursor.Cursor{table.Dwell: c.dwell.Cursor, table.Samples: c.samples.Cursor, table.GroupSamples: c.groups.Cursor}
	c.recorder = observe.NewRecorder(task.Format, task.Scenario, c.compareRecorded)
	return c.Close(c.checkRuns(task))
}

func (c *recordCheck) checkRuns(task audit.Task) error {
	about := c.scenario.About
	stored := playback.Task{Tables: task.Tables, About: about, Nodes: c.scenario.N}
	for player, err := range stored.Runs(about.Keeps) {
		if err != nil {
			return err
		}
		if err := c.replay(player); err != nil {
			return err
		}
	}

	rows := playback.OpenTask(task.Tables)
	defer rows.Close()
	runs := rows.Runs
	for runs.SeekRun(about.Kept(c.scenario.Runs)); runs.OK(); runs.Row++ {
		if err := c.checkUnkept(&runs.Rows, runs.Row, rows.Interventions); err != nil {
			return err
		}
	}
	if err := rows.Close(); err != nil {
		return err
	}
	return c.CheckExhausted()
}

func (c *recordCheck) compareRecorded() error {
	for _, b := range c.recorder.Batches() {
		if err := c.Compare(b); err != nil {
			return err
		}
		table.Clear(b)
	}
	return nil
}

func (c *recordCheck) replay(r *playback.Player) error {
	g, err := c.scenario.Network.Draw(r.Number)
	if err != nil {
		return err
	}
	c.recorder.Start(r.Number, g, r.Opinion, r.N1)
	if err := r.PlayTo(context.Background(), math.Inf(1), c.recorder.Play); err != nil {
		return err
	}
	return c.recorder.End()
}

func (c *recordCheck) checkUnkept(runs *table.RunRows, row int, interventions *cursor.Typed[table.InterventionRows]) error {
	s, run := c.scenario, int(runs.Run[row])
	fault := func(stored *cursor.Cursor, problem string) error {
		c.Report(stored.Path, run, problem)
		return audit.ErrReported
	}

	left, previous := s.Window[1]-s.Window[0], int32(-1)
	for d := c.dwell; d.InRun(run); d.Row++ {
		if n1 := d.Rows.N1[d.Row]; n1 <= previous || int(n1) > s.N || !(d.Rows.Time[d.Row] > 0) {
			return fault(d.Cursor, "a row has no possible n1 or time")
		}
		previous = d.Rows.N1[d.Row]
		left -= d.Rows.Time[d.Row]
	}
	if math.Abs(left) > 1e-9*s.Window[1] {
		return fault(c.dwell.Cursor, "its times do not add up to the window")
	}

	grid, lastChange := observe.GridOf(s), runs.LastChange[row]
	points, nodes := grid.PointsOf(lastChange), int32(s.Network.Nodes)
	interventions.SeekRun(run)
	for point := range points {
		if !c.samples.InRun(run) || c.samples.Rows.T[c.samples.Row] != grid.Time(point) {
			return fault(c.samples.Cursor, "it lacks a sample")
		}
		t, n1, links := grid.Time(point), c.samples.Rows.N1[c.samples.Row], c.samples.Rows.ActiveLinks[c.samples.Row]
		for in := interventions; in.InRun(run) && in.Rows.T[in.Row] <= t; in.Row++ {
			if in.Rows.Cause[in.Row] == engine.Add {
				nodes++
			}
		}
		isFinal := !(t < lastChange)
		if n1 < 0 || n1 > nodes || (isFinal && n1 != runs.N1End[row]) || links < 0 || links > 1 {
			return fault(c.samples.Cursor, "a sample is impossible, or does not fit the run's end")
		}
		c.samples.Row++

		if broken := c.brokenByGroups(run, t, n1, nodes); broken != "" {
			return fault(c.groups.Cursor, broken)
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
	for g := c.groups; g.InRun(run) && g.Rows.T[g.Row] == t; g.Row++ {
		opinion, count := int(g.Rows.Opinion[g.Row]), int64(g.Rows.Count[g.Row])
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
