package continuous

import (
	"context"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// momentCheck holds a task's rows of the table moments against what else is known of its runs.
type momentCheck struct {
	audit.Comparison
	scenario *config.Scenario
	stored   *cursor.Typed[table.MomentRows]
	fresh    *table.Batch
	gauge    Gauge
}

// checkMoments makes those rows again for the runs that have kept their moves. Of the others it can only check that they are complete
// and possible, and end as the run's positions do.
func checkMoments(task audit.Task) error {
	c := momentCheck{scenario: task.Scenario, stored: cursor.WithView(task.Tables(table.Moments), table.MomentsOf)}
	c.fresh = table.New(c.stored.Schema)
	c.Report = task.Report
	c.Stored = map[string]*cursor.Cursor{table.Moments: c.stored.Cursor}
	if task.Scenario.About.Record == nil {
		return c.Close(c.CheckExhausted())
	}
	return c.Close(c.checkRuns(task))
}

func (c *momentCheck) checkRuns(task audit.Task) error {
	about := c.scenario.About
	kept := playback.Task{Tables: task.Tables, About: about, Nodes: c.scenario.N}
	for player, err := range kept.Runs(about.Keeps) {
		if err != nil {
			return err
		}
		if err := c.replay(player); err != nil {
			return err
		}
	}

	rows := playback.OpenTask(task.Tables)
	defer rows.Close()
	for rows.Runs.SeekRun(about.Kept(c.scenario.Runs)); rows.Runs.OK(); rows.Runs.Row++ {
		if err := c.checkUnkept(rows); err != nil {
			return err
		}
	}
	if err := rows.Close(); err != nil {
		return err
	}
	return c.CheckExhausted()
}

func (c *momentCheck) replay(p *playback.Player) error {
	g, err := c.scenario.Network.Draw(p.Number)
	if err != nil {
		return err
	}
	if !c.scenario.About.Record.ActiveLinks {
		g = nil
	}

	grid := observe.GridOf(c.scenario)
	c.gauge.Start(g)
	return c.gauge.Play(context.Background(), p, grid, func(point int, s Sample) error {
		table.Clear(c.fresh)
		appendSample(c.fresh, p.Number, grid.Time(point), s)
		return c.Compare(c.fresh)
	})
}

func (c *momentCheck) checkUnkept(rows playback.TaskRows) error {
	run, runs, row := rows.Runs.Run(), &rows.Runs.Rows, rows.Runs.Row
	positions, err := rows.ReadPositions(run, c.scenario.N)
	if err != nil {
		return err
	}
	lastMean, lastVariance := continuous.MeanAndVariance(positions.Last)

	grid, scale, stored := observe.GridOf(c.scenario), c.scenario.About.Continuous, c.stored
	rounding := 1e-12 * max(math.Abs(scale.Low), math.Abs(scale.High))
	for point := range pointsOf(grid, runs.SettledTime[row]) {
		if !stored.InRun(run) || stored.Rows.T[stored.Row] != grid.Time(point) {
			c.Report(stored.Path, run, "it lacks a sample")
			return audit.ErrReported
		}
		mean, variance := stored.Rows.Mean[stored.Row], stored.Rows.Variance[stored.Row]
		isPossible := mean >= scale.Low-rounding && mean <= scale.High+rounding && variance >= 0 && !(stored.Rows.Disagreement[stored.Row] < 0)
		isFinal := !(grid.Reach(point) < runs.LastChange[row])
		if !isPossible || (isFinal && (mean != lastMean || variance != lastVariance)) {
			c.Report(stored.Path, run, "a sample is impossible, or does not fit the run's end")
			return audit.ErrReported
		}
		stored.Row++
	}
	return nil
}
