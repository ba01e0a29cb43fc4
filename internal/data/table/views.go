package table

// A view gives a batch's columns their names and types, and copies no value. To add rows, append to a view's slices
// and Store it. A view has the columns of every format: one that the batch's format lacks is nil, and is not stored.

// EventRows is a view of the table events.
type EventRows struct {
	Run      []int32
	Seq      []int64
	T        []float64
	Node     []int32
	Source   []int32
	Previous []int32
	Opinion  []int32
	N1       []int32
}

func (v *EventRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int64s("seq", &v.Seq)
	l.doubles("t", &v.T)
	l.int32s("node", &v.Node)
	l.int32s("source", &v.Source)
	l.int32s("previous", &v.Previous)
	l.int32s("opinion", &v.Opinion)
	l.int32s("n1", &v.N1)
}

// EventsOf views a batch of the table events.
func EventsOf(b *Batch) (v EventRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *EventRows) Store(b *Batch) { v.link(storing(b)) }

// InitialRows is a view of the table initial.
type InitialRows struct {
	Run          []int32
	Node         []int32
	Opinion      []int32
	Stubbornness []float64
}

func (v *InitialRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int32s("node", &v.Node)
	l.int32s("opinion", &v.Opinion)
	l.doubles("stubbornness", &v.Stubbornness)
}

// InitialOf views a batch of the table initial.
func InitialOf(b *Batch) (v InitialRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *InitialRows) Store(b *Batch) { v.link(storing(b)) }

// RunRows is a view of the table runs.
type RunRows struct {
	Run              []int32
	N1Start          []int32
	N1End            []int32
	Events           []int64
	ConsensusTime    []float64
	Draw             []int32
	ConsensusOpinion []int32
	LastChange       []float64
	SettledTime      []float64
}

func (v *RunRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int32s("n1_start", &v.N1Start)
	l.int32s("n1_end", &v.N1End)
	l.int64s("events", &v.Events)
	l.doubles("consensus_time", &v.ConsensusTime)
	l.int32s("draw", &v.Draw)
	l.int32s("consensus_opinion", &v.ConsensusOpinion)
	l.doubles("last_change", &v.LastChange)
	l.doubles("settled_time", &v.SettledTime)
}

// RunsOf views a batch of the table runs.
func RunsOf(b *Batch) (v RunRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *RunRows) Store(b *Batch) { v.link(storing(b)) }

// InterventionRows is a view of the table interventions.
type InterventionRows struct {
	Run          []int32
	T            []float64
	Node         []int32
	Opinion      []int32
	Cause        []string
	Twin         []int32
	Stubbornness []float64
}

func (v *InterventionRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.doubles("t", &v.T)
	l.int32s("node", &v.Node)
	l.int32s("opinion", &v.Opinion)
	l.texts("cause", &v.Cause)
	l.int32s("twin", &v.Twin)
	l.doubles("stubbornness", &v.Stubbornness)
}

// StubbornnessAt reads that column also in format 1, which lacks it and has full zealots only.
func (v *InterventionRows) StubbornnessAt(row int) float64 {
	if v.Stubbornness == nil {
		return 1
	}
	return v.Stubbornness[row]
}

// InterventionsOf views a batch of the table interventions.
func InterventionsOf(b *Batch) (v InterventionRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *InterventionRows) Store(b *Batch) { v.link(storing(b)) }

// ScenarioRows is a view of the table scenarios.
type ScenarioRows struct {
	Scenario    []string
	Graph       []string
	N           []int32
	Z0          []int32
	Z1          []int32
	Phi         []float64
	Runs        []int32
	Until       []float64
	WindowStart []float64
	WindowEnd   []float64
	Parameters  []string
}

func (v *ScenarioRows) link(l linker) {
	l.texts("scenario", &v.Scenario)
	l.texts("graph", &v.Graph)
	l.int32s("n", &v.N)
	l.int32s("z0", &v.Z0)
	l.int32s("z1", &v.Z1)
	l.doubles("phi", &v.Phi)
	l.int32s("runs", &v.Runs)
	l.doubles("until", &v.Until)
	l.doubles("window_start", &v.WindowStart)
	l.doubles("window_end", &v.WindowEnd)
	l.texts("parameters", &v.Parameters)
}

// ScenariosOf views a batch of the table scenarios.
func ScenariosOf(b *Batch) (v ScenarioRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *ScenarioRows) Store(b *Batch) { v.link(storing(b)) }

// NodeRows is a view of the table nodes.
type NodeRows struct {
	Node       []int32
	Name       []string
	Degree     []int32
	Attributes []string
	Draw       []int32
}

func (v *NodeRows) link(l linker) {
	l.int32s("node", &v.Node)
	l.texts("name", &v.Name)
	l.int32s("degree", &v.Degree)
	l.texts("attributes", &v.Attributes)
	l.int32s("draw", &v.Draw)
}

// NodesOf views a batch of the table nodes.
func NodesOf(b *Batch) (v NodeRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *NodeRows) Store(b *Batch) { v.link(storing(b)) }

// EdgeRows is a view of the table edges.
type EdgeRows struct {
	Source []int32
	Target []int32
	Weight []float64
	Draw   []int32
}

func (v *EdgeRows) link(l linker) {
	l.int32s("source", &v.Source)
	l.int32s("target", &v.Target)
	l.doubles("weight", &v.Weight)
	l.int32s("draw", &v.Draw)
}

// EdgesOf views a batch of the table edges.
func EdgesOf(b *Batch) (v EdgeRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *EdgeRows) Store(b *Batch) { v.link(storing(b)) }

// RunNumbers returns the column run, which every table of a simulation has, or nil for another table.
func RunNumbers(b *Batch) (runs []int32) {
	reading(b).int32s("run", &runs)
	return runs
}
