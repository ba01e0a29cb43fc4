package engine

import (
	"math"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// Simulator performs runs of one model, one after another. It is not safe for concurrent use.
type Simulator struct {
	state
	schedule    []Turn
	pending     []Turn
	conversions []Conversion
	firstMade   []int // for each intervention that ends, where its zealots stand among the conversions
	err         error

	origin        *network // the model's graph, before any node is added
	originStepper stepper
	stepper       stepper // for the present network
	current       stepper // that one, or what stands in for it until the next intervention
	watch         consensusWatch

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
	s.model = new(m.withDefaults())
	s.rule, _ = rules[s.model.Rule].(ringRule)
	s.schedule = m.Schedule()
	s.firstMade = make([]int, len(m.Interventions))
	s.opinion = make([]int8, mostSmallNodes) // the small stepper needs so much room
	s.weight = make([]float64, s.model.Opinions)
	s.origin = newNetwork(m.Graph)
	s.originStepper = s.stepperFor(s.origin)
	if m.Rewiring != nil {
		offsets, neighbours, _ := m.Graph.Adjacency()
		s.edges = edgeset.New(offsets, neighbours)
	}
	return s
}

func (s *Simulator) stepperFor(n *network) stepper { return engines[s.model.Version](s.model, n) }

// Start begins a run: it places the zealots and sets the opinions at time 0.
func (s *Simulator) Start(seed int64, scenario string, run int) {
	if s.err != nil {
		return
	}
	s.random = random.New(seed, scenario, run)
	s.network, s.stepper = s.origin, s.originStepper
	s.now, s.latest = 0, 0
	s.consensus = math.NaN()
	s.pending = s.schedule
	s.twins = s.twins[:0]
	s.conversions = s.conversions[:0]
	s.events = 0
	s.rewirings.reset()
	if s.edges != nil {
		s.edges.Reset()
	}

	if err := s.setUp(); err != nil {
		s.fail(err)
		return
	}
	s.recount()
	s.n1 = int32(s.counts[1])
	s.noteConsensus()
	s.prepareStretch()
}

// Advance appends the next events to out, possibly none, and reports whether the run goes on. Check Err once it does not.
func (s *Simulator) Advance(out *Events) bool {
	if len(s.rewirings.T) > 0 {
		s.rewirings.reset()
	}
	if s.err != nil || s.hasStopped() {
		return false
	}
	end, first := s.model.Until, len(out.T)
	if len(s.pending) > 0 {
		end = s.pending[0].At
	}
	switch {
	case s.now < end:
		s.current.step(&s.state, out, end)
	case len(s.pending) > 0:
		s.fault = s.intervene(out)
	}
	s.events += int64(len(out.T) - first)
	if s.fault != nil {
		s.fail(s.fault)
		return false
	}
	return (s.now < s.model.Until || len(s.pending) > 0) && !s.hasStopped()
}

func (s *Simulator) hasStopped() bool { return s.model.StopAtConsensus && !math.IsNaN(s.consensus) }

// prepareStretch chooses how to simulate up to the next intervention. It needs fresh counts.
func (s *Simulator) prepareStretch() {
	switch canChange := s.stepper.prepare(&s.state); {
	case !canChange:
		s.current = stillStepper{}
	case math.IsNaN(s.consensus) && !s.consensusIsRuledOut():
		s.watch = consensusWatch{stepper: s.stepper, counts: s.counts}
		s.current = &s.watch
	default:
		s.current = s.stepper
	}
}

// fail ends this run and all later ones, and leaves nothing that could pass for a result.
func (s *Simulator) fail(err error) {
	s.err = err
	s.n1 = None
	s.consensus = math.NaN()
	s.opinion, s.stubbornness = nil, nil
}

// Err returns why the simulator has stopped: the model is not valid, its zealots could not be placed, or a rate has come
// to a value that no rate can have. From then on Advance gives no event, and N1 gives None.
func (s *Simulator) Err() error { return s.err }

// Time returns how far the run has come.
func (s *Simulator) Time() float64 { return s.now }

// N1 returns the number of nodes that hold opinion 1 now.
func (s *Simulator) N1() int { return int(s.n1) }

// Nodes returns each node's opinion and stubbornness now, in slices that the next call to Start or Advance changes.
func (s *Simulator) Nodes() (opinion []int8, stubbornness []float64) {
	return s.opinion, s.stubbornness
}

// Conversions returns what the interventions have done so far in this run.
func (s *Simulator) Conversions() []Conversion { return s.conversions }

// Rewirings returns those that the last call to Advance has made. The next call changes them.
func (s *Simulator) Rewirings() *Rewirings { return &s.rewirings }

// ConsensusTime returns the first time at which all nodes held one opinion, or NaN if they have not yet.
func (s *Simulator) ConsensusTime() float64 { return s.consensus }

// ConsensusOpinion returns the opinion that they held then, or None.
func (s *Simulator) ConsensusOpinion() int {
	if math.IsNaN(s.consensus) {
		return None
	}
	return int(s.consensusOpinion)
}
