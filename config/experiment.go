// Package config reads and checks a spec, and expands it into scenarios and tasks. docs/spec.md describes the keys.
package config

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/disk"
)

// Experiment is a checked spec. Nothing in it may be changed.
type Experiment struct {
	Name      string
	Engine    int
	Arrow     bool
	Title     string
	Authors   []string
	License   string
	Scenarios []*Scenario
	Networks  []*Network
	Tasks     []Task

	// Spec is the resolved spec, as a dataset stores it. It ends with the digests of its inputs.
	Spec   []byte
	inputs []Input
}

// Digest identifies the spec and its input files.
func (e *Experiment) Digest() string { return disk.Sum(e.Spec) }

// Sources lists the files that define the experiment: the resolved spec, which has no Path, and then its inputs.
func (e *Experiment) Sources() []Input {
	return append([]Input{{Name: "spec.yaml", Size: int64(len(e.Spec)), SHA256: e.Digest()}}, e.inputs...)
}

// Open opens one of the Sources by its name.
func (e *Experiment) Open(name string) (io.ReadCloser, error) {
	for _, input := range e.inputs {
		if input.Name == name {
			return os.Open(input.Path)
		}
	}
	return io.NopCloser(bytes.NewReader(e.Spec)), nil
}

// Runs returns the number of runs in all scenarios.
func (e *Experiment) Runs() (runs int) {
	for _, s := range e.Scenarios {
		runs += s.Runs
	}
	return runs
}

// Input is a file that a spec refers to.
type Input struct {
	Name   string // its path in a dataset, under inputs/
	Path   string // where it was read
	Size   int64
	SHA256 string
}

// Network is a graph that one or more scenarios share.
type Network struct {
	ID          string
	Family      string // the generator's name, or "file"
	Description string
	Warnings    []string
	Nodes       int
	StoredEdges int // its rows in the table edges
	Connected   bool

	make  func() (*graph.Graph, error)
	cache *graphCache
}

// Graph returns the graph, which it makes again if it has left the cache.
func (n *Network) Graph() (*graph.Graph, error) { return n.cache.get(n) }

// Scenario is one model and how to run it. N, Z0, Z1 and Phi are as they stand after the last intervention.
type Scenario struct {
	Name      string
	Seed      int64
	Runs      int
	Until     float64
	Window    [2]float64
	Network   *Network
	N, Z0, Z1 int
	Phi       float64 // NaN where the theorem does not hold; About.Note then says why
	About     About

	swept   []setting
	spec    *value
	choices choiceCache
}

// About describes a scenario to the readers of its dataset. It is stored in the column scenarios.parameters.
type About struct {
	Base          string         `json:"base"` // the scenario's name before the sweep
	Swept         []string       `json:"swept,omitempty"`
	Family        string         `json:"family"`
	Opinions      int            `json:"opinions"`
	Note          string         `json:"note,omitempty"`
	Interventions []Intervention `json:"interventions,omitempty"`
	Published     *Published     `json:"published,omitempty"`
	PlotUntil     float64        `json:"plot_until,omitempty"`
}

// Intervention is an intervention as planned in whole people.
type Intervention struct {
	At          float64 `json:"at"`
	Mode        string  `json:"mode"`
	Target      float64 `json:"target,omitempty"`
	Backfire    float64 `json:"backfire"`
	Max         *int    `json:"max,omitempty"`
	Count       int     `json:"count"`
	Radicalised int     `json:"radicalised"`
	LimitedBy   string  `json:"limited_by,omitempty"`
}

// Published holds the figures to show beside a scenario's own.
type Published struct {
	ErrorPct float64 `json:"error_pct"`
	SDPct    float64 `json:"sd_pct"`
}

// Parameters returns a JSON object with each swept value under its path, and About under "about".
func (s *Scenario) Parameters() string {
	fields := map[string]any{"about": s.About}
	for _, setting := range s.swept {
		fields[setting.path] = setting.value.plain()
	}
	encoded, _ := json.Marshal(fields) // of finite numbers, strings, lists and maps
	return string(encoded)
}

// Model returns what the engine needs to simulate the scenario.
func (s *Scenario) Model() (engine.Model, error) {
	m, err := s.model()
	return m.Model, err
}

func (s *Scenario) model() (m model, err error) {
	defer catch(&err)
	g, err := s.Network.Graph()
	if err != nil {
		return m, err
	}
	return readModel(s, g), nil
}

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
