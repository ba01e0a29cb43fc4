package playback

import (
	"errors"

	"github.com/zealot-sim/zealot/internal/runs/audit"
)

// CheckRuns lets check read each of a task's runs from the cursors, and reports the Breach that it returns, if any. It then reports
// the rows that are left over, and closes the cursors.
func (t TaskRows) CheckRuns(task audit.Task, check func(run int) error) (sound bool, _ error) {
	sound = true
	for run := task.FirstRun; run < task.FirstRun+task.Runs; run++ {
		err := check(run)
		if breach, isBreach := errors.AsType[*Breach](err); isBreach {
			task.Report(breach.Path, run, breach.Rule)
			sound = false
		} else if err != nil {
			return false, err
		}
		for _, c := range t.All() {
			if err == nil && c.InRun(run) {
				task.Report(c.Path, run, "it has rows that this kind of opinions does not make")
				sound = false
			}
			c.SeekRun(run + 1)
		}
	}

	for _, c := range t.All() {
		if c.OK() {
			task.Report(c.Path, c.Run(), "this run's rows are out of order, or belong to another file")
			sound = false
		}
	}
	return sound, t.Close()
}
