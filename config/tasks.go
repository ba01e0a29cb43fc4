package config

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

// splitIntoTasks reports too many tasks at the value runs.
func (l *loader) splitIntoTasks(runs *value) {
	l.Tasks = []Task{{Kind: DescribeScenarios}}
	for i := range l.Networks {
		l.Tasks = append(l.Tasks, Task{Kind: DescribeNetwork, Index: i})
	}
	for i, s := range l.Scenarios {
		size := l.format.RunsPerTask(s.N, s.Until, s.Runs)
		if len(l.Tasks)+(s.Runs+size-1)/size > maxTasks {
			runs.fail("the experiment needs more than the limit of %d tasks of 4 million rings or one run each; "+
				"lower runs, or split the spec", maxTasks)
		}
		for first := 0; first < s.Runs; first += size {
			l.Tasks = append(l.Tasks, Task{Kind: Simulate, Index: i, FirstRun: first, Runs: min(size, s.Runs-first)})
		}
	}
}
