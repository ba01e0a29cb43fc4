package dataset

import (
	"iter"
	"sync"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// AllRuns asks Runs for every run of a scenario.
const AllRuns = -1

// Run is a run that is played forward from its start. One that has not kept its events is simulated as it goes. It is valid
// until Runs yields the next.
//
// Its methods Play and PlayAll move it on to a time, and give the rows of the changes on the way. Its fields Opinion,
// Position, Stubbornness, Held, N1 and Twins then say how the nodes stand. Number, Task and Summary say which run it is.
type Run = playback.Run

// Runs yields one of a scenario's runs, or all. It holds one row group of each table in memory.
func (d *Dataset) Runs(s Scenario, only int) iter.Seq2[*Run, error] {
	return func(yield func(*Run, error) bool) {
		if only < AllRuns || only >= s.Runs {
			yield(nil, problem.New("scenario %s has no run %d; its runs are 0 to %d", s.Name, only, s.Runs-1))
			return
		}

		wanted := func(run int) bool { return only == AllRuns || run == only }
		for _, task := range d.tasksOf(s, only) {
			for player, err := range task.Runs(wanted) {
				if err != nil {
					yield(nil, err)
					return
				}
				if !yield(player.Run, nil) {
					return
				}
			}
		}
	}
}

// tasksOf returns the task that has one of a scenario's runs, or all its tasks.
func (d *Dataset) tasksOf(s Scenario, only int) (tasks []playback.Task) {
	simulation := sync.OnceValues(func() (playback.Simulator, error) {
		spec, err := d.Spec(s)
		if err != nil {
			return nil, err
		}
		return playback.NewSimulator(spec), nil
	})

	first := 0
	for _, f := range d.filesOf(family.Of(s.About).Closing, s.Name, anyTask) {
		if only == AllRuns || (first <= only && only < first+int(f.Rows)) {
			tasks = append(tasks, playback.Task{
				Number: f.Task, Tables: d.tablesOf(s.Name, f.Task),
				About: s.About, Nodes: min(s.N, graph.MaxNodes), Simulation: simulation,
			})
		}
		first += int(f.Rows)
	}
	return tasks
}
