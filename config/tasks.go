package config

import (
	"math"
)

// TaskKind says which tables a task writes.
type TaskKind int

// The kinds of task.
const (
	DescribeScenarios TaskKind = iota
	DescribeNetwork
	Simulate
)

// Task is a unit of work, sized from the spec alone. Its number is its position in Experiment.Tasks.
type Task struct {
	Kind           TaskKind
	Index          int // of its scenario or network
	FirstRun, Runs int
}

// planTasks belongs to the dataset's format: it decides which rows share a file.
func (e *Experiment) planTasks(at *value) {
	const ringsPerTask, mostRuns = 1 << 22, 1 << 16
	e.Tasks = []Task{{Kind: DescribeScenarios}}
	for i := range e.Networks {
		e.Tasks = append(e.Tasks, Task{Kind: DescribeNetwork, Index: i})
	}
	for i, s := range e.Scenarios {
		rings := float64(float64(s.N)*(s.Until+2)) + 100
		size := int(min(max(math.Floor(ringsPerTask/rings), 1), mostRuns))
		tasks := (s.Runs + size - 1) / size
		if len(e.Tasks)+tasks > maxTasks {
			at.fail("the experiment needs more than the limit of %d tasks of 4 million rings or one run each; lower runs, or split the spec", maxTasks)
		}
		size = (s.Runs + tasks - 1) / tasks
		for first := 0; first < s.Runs; first += size {
			e.Tasks = append(e.Tasks, Task{Simulate, i, first, min(size, s.Runs-first)})
		}
	}
}
