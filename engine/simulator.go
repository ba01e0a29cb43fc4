package engine

import (
	"cmp"
	"math"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/engine/internal/ringer"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// Simulator performs runs of one model, one after another. It is not safe for concurrent use.
type Simulator struct {
	state       process.State
	model       Model   // with its defaults
	end         float64 // of the last stretch
	schedule    []Turn
	pending     []Turn
	conversions []Conversion
	firstMade   []int // for each intervention that ends, where its zealots stand among the conversions
	err         error

	origin        *network.Network // the model's graph, before any node is added
	originStepper process.Stepper
	stepper       process.Stepper // for the present network
	current       process.Stepper // that one, or what stands in for it until the next intervention
	watch         process.ConsensusWatch
	isStill       bool // it is a casting

	run        runName
	lots       lots         // of a paired run
	dropped    Events       // memory for Carry
	candidates []int32      // memory for free
	audiences  *graph.Graph // the model's graph turned round, once it is needed
}

// NewSimulator prepares runs of m. If m is not valid, Err says why, and no run starts.
func NewSimulator(m Model) *Simulator {
	s := new(Simulator)
	if err := m.Validate(); err != nil {
		s.fail(err)
		return s
	}
	s.model = m.withDefaults()
	s.state.Model = s.model.dynamics()
	s.end = m.Until
	if m.hasInstants() { // those at that very time count
		s.end = math.Nextafter(m.Until, math.Inf(1))
	}
	s.schedule = m.Schedule()
	s.firstMade = make([]int, len(m.Interventions))
	s.state.Opinion = make([]int8, ringer.MaxSmallNodes) // the small stepper needs so much room
	s.state.Weight = make([]float64, s.model.Opinions)
	s.origin = network.For(m.Graph, m.Contacts != nil)
	s.originStepper = s.stepperFor(s.origin)
	if m.Rewiring != nil {
		offsets, neighbours, _ := m.Graph.Adjacency()
		s.state.Edges = edgeset.New(offsets, neighbours)
	}
	return s
}

func (s *Simulator) stepperFor(n *network.Network) process.Stepper {
	if s.isStill {
		return process.Still{}
	}
	return engines[s.model.Version](s.state.Model, n)
}

// Start begins a run: it places the zealots and sets the opinions at time 0. A paired model ignores the scenario's name.
func (s *Simulator) Start(seed int64, scenario string, run int) {
	if s.err != nil {
		return
	}
	s.run = runName{seed: seed, scenario: scenario, number: run}
	s.state.Random, s.state.IsBrief = random.New(seed, scenario, run), false
	if s.model.Paired {
		s.lots.start(seed, run)
		s.state.Random = s.lots.source("start")
	}
	if s.model.Paired || s.model.Contacts != nil {
		s.state.Key = s.state.Random.Uint64()
	}
	s.state.Network, s.stepper = s.origin, s.originStepper
	s.state.Now, s.state.Latest = 0, 0
	s.state.Consensus = math.NaN()
	s.pending = s.schedule
	s.state.Twins = s.state.Twins[:0]
	s.conversions = s.conversions[:0]
	s.state.EventCount = 0
	s.state.Rewirings.Reset()
	if s.state.Edges != nil {
		s.state.Edges.Reset()
	}

	s.startContacts()
	if err := cmp.Or(s.state.Fault, s.setUp()); err != nil {
		s.fail(err)
		return
	}
	s.state.Recount()
	s.state.N1 = int32(s.state.Counts[1])
	s.state.NoteConsensus()
	if err := s.prepareStretch(); err != nil {
		s.fail(err)
	}
}

// runName is what a run's random numbers follow from.
type runName struct {
	seed     int64
	scenario string
	number   int
}

func (s *Simulator) startContacts() {
	if starter, followsContacts := s.stepper.(process.Starter); followsContacts {
		starter.Start(&s.state, s.run.seed, s.run.scenario, s.run.number)
	}
}

// Advance appends the next events, possibly none, and reports whether the run goes on. Check Err once it does not.
func (s *Simulator) Advance(events *Events) bool { return s.advance(events, s.end) }

// advance is Advance for what comes before the time stop. The run's own end has the interventions of its time too.
func (s *Simulator) advance(events *Events, stop float64) bool {
	out := (*process.Events)(events)
	if len(s.state.Rewirings.T) > 0 {
		s.state.Rewirings.Reset()
	}
	if s.err != nil || s.hasStopped() {
		return false
	}
	end, first := stop, len(out.T)
	if s.hasTurnBefore(stop) {
		end = s.pending[0].At
	}
	switch {
	case s.state.Now < end:
		s.current.Step(&s.state, out, end)
	case s.hasTurnBefore(stop):
		s.state.Fault = s.intervene(out)
	}
	s.state.EventCount += int64(len(out.T) - first)
	if s.state.Fault != nil {
		s.fail(s.state.Fault)
		return false
	}
	return (s.state.Now < stop || s.hasTurnBefore(stop)) && !s.hasStopped()
}

func (s *Simulator) hasTurnBefore(stop float64) bool {
	return len(s.pending) > 0 && (s.pending[0].At < stop || stop == s.end)
}

func (s *Simulator) hasStopped() bool {
	return s.model.StopAtConsensus && !math.IsNaN(s.state.Consensus)
}

// prepareStretch chooses how to simulate up to the next intervention. It needs fresh counts.
func (s *Simulator) prepareStretch() error {
	switch canChange := s.stepper.Prepare(&s.state); {
	case !canChange:
		s.current = process.Still{}
	case math.IsNaN(s.state.Consensus) && !s.state.ConsensusIsRuledOut():
		s.watch = process.ConsensusWatch{Stepper: s.stepper, Counts: s.state.Counts}
		s.current = &s.watch
	default:
		s.current = s.stepper
	}
	return s.state.Fault
}

// fail ends this run and all later ones, and leaves nothing that could pass for a result.
func (s *Simulator) fail(err error) {
	s.err = err
	s.state.N1 = None
	s.state.Consensus = math.NaN()
	s.state.Opinion, s.state.Stubbornness = nil, nil
}

// Err returns why the simulator has stopped: the model is not valid, its zealots could not be placed, or a rate has come
// to a value that no rate can have. From then on Advance gives no event, and N1 gives None.
func (s *Simulator) Err() error { return s.err }

// Time returns how far the run has come.
func (s *Simulator) Time() float64 { return min(s.state.Now, s.model.Until) }

// N1 returns the number of nodes that hold opinion 1 now.
func (s *Simulator) N1() int { return int(s.state.N1) }

// Nodes returns each node's opinion and stubbornness now, in slices that the next call to Start or Advance changes.
func (s *Simulator) Nodes() (opinion []int8, stubbornness []float64) {
	return s.state.Opinion, s.state.Stubbornness
}

// Conversions returns what the interventions have done so far in this run.
func (s *Simulator) Conversions() []Conversion { return s.conversions }

// Rewirings returns those that the last call to Advance has made. The next call changes them.
func (s *Simulator) Rewirings() *Rewirings { return (*Rewirings)(&s.state.Rewirings) }

// ConsensusTime returns the first time at which all nodes held one opinion, or NaN if they have not yet.
func (s *Simulator) ConsensusTime() float64 { return s.state.Consensus }

// ConsensusOpinion returns the opinion that they held then, or None.
func (s *Simulator) ConsensusOpinion() int {
	if math.IsNaN(s.state.Consensus) {
		return None
	}
	return int(s.state.ConsensusOpinion)
}
