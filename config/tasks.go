package config

import "iter"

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
	Kind             TaskKind
	Index            int // of its scenario or network
	FirstRun, Runs   int
	FirstDraw, Draws int // of a network
}

// planner lists the tasks. Those of a dataset's earlier stages come first, and keep their numbers and so their files.
type planner struct {
	*loader
	draws, runs []int // that have their tasks, by network and by scenario
	blame       *value
}

func (l *loader) splitIntoTasks(root *value) error {
	p := planner{loader: l, draws: make([]int, len(l.Networks)), runs: make([]int, len(l.Scenarios)), blame: root.get("runs")}
	l.Tasks = []Task{{Kind: DescribeScenarios}}
	wanted := l.drawsKept()
	p.planStages(root.get("extends"), wanted)
	for i, draws := range wanted {
		p.addDraws(i, draws)
	}
	for i, s := range l.Scenarios {
		p.addRuns(i, s.Runs)
	}
	return root.err()
}

// drawsKept returns, for each network, how many of its draws the dataset holds.
func (e *Experiment) drawsKept() []int {
	most := map[*Network]int{}
	for _, s := range e.Scenarios {
		if s.Network.Redrawn {
			most[s.Network] = max(most[s.Network], s.About.Kept(s.Runs))
		}
	}
	draws := make([]int, len(e.Networks))
	for i, n := range e.Networks {
		draws[i] = max(1, most[n])
	}
	return draws
}

func (p *planner) addDraws(network, upTo int) {
	n, from := p.Networks[network], p.draws[network]
	p.draws[network] = upTo
	const rowsPerTask = 1 << 21
	for first, draws := range p.divide(from, upTo, max(1, rowsPerTask/(n.Nodes+n.StoredEdges))) {
		p.Tasks = append(p.Tasks, Task{Kind: DescribeNetwork, Index: network, FirstDraw: first, Draws: draws})
	}
}

func (p *planner) addRuns(scenario, upTo int) {
	s, from := p.Scenarios[scenario], p.runs[scenario]
	p.runs[scenario] = upTo
	duration := s.ringsOfNode()
	if s.About.UntilConsensus {
		duration /= 4 // as ever fewer of its rings change something
	}
	for first, runs := range p.divide(from, upTo, p.format.RunsPerTask(s.N, duration, max(upTo-from, 1))) {
		p.Tasks = append(p.Tasks, Task{Kind: Simulate, Index: scenario, FirstRun: first, Runs: runs})
	}
}

// divide yields the start and the length of each task of a size that some runs or draws make.
func (p *planner) divide(from, upTo, size int) iter.Seq2[int, int] {
	if len(p.Tasks)+(upTo-from+size-1)/size > maxTasks {
		p.blame.fail("the experiment needs more than the limit of %d tasks of 4 million rings or one run each; "+
			"lower runs, or split the spec", maxTasks)
	}
	return func(yield func(int, int) bool) {
		for first := from; p.blame.err() == nil && first < upTo && yield(first, min(size, upTo-first)); {
			first += size
		}
	}
}
