package engine

import (
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// stepper is one way of simulating the stretch of a run between two interventions.
type stepper interface {
	// prepare is called at the start of a run and after each intervention. It may report that no node can change.
	prepare(s *state) bool
	// step moves the state on, at most to the time end, and appends the events on the way to out.
	step(s *state, out *Events, end float64)
}

// state is a run as it stands at one moment. The simulator sets it up, and a stepper moves it on.
type state struct {
	model   *Model
	rule    ringRule // nil for a rule that engine 1 lacks
	network *network
	random  random.Source

	opinion      []int8
	held         []int8    // the opinion that each zealot holds to; None for a free node
	stubbornness []float64 // 0 for a free node
	twins        []int32   // of the nodes that have been added
	n1           int32
	events       int64 // so far in the run, before the present step

	edges     *edgeset.Set // the network as it now stands, if it is rewired
	rewirings Rewirings    // of the present step

	now              float64
	latest           float64 // the time of the last event
	consensus        float64 // when all nodes first agreed; NaN until then
	consensusOpinion int8    // on what
	fault            error   // why the run cannot go on

	// counts has the holders of each opinion. It is fresh after recount, and a stepper that reads it keeps it so.
	counts [MaxOpinions + 1]int
	weight []float64 // memory for tally
}

func (s *state) recount() {
	clear(s.counts[:s.model.Opinions])
	for _, opinion := range s.opinion {
		s.counts[opinion]++
	}
}

// change gives a node another opinion, and keeps the counts fresh.
func (s *state) change(v int32, to int8) {
	s.counts[s.opinion[v]]--
	s.counts[to]++
	s.opinion[v] = to
}

// guard returns the share of its rings that a node heeds.
func (s *state) guard(v int32) float64 {
	if s.opinion[v] == s.held[v] {
		return 1 - s.stubbornness[v]
	}
	return 1
}

// stillStepper serves a run in which no node can change.
type stillStepper struct{}

func (stillStepper) prepare(*state) bool { return false }

func (stillStepper) step(s *state, _ *Events, end float64) { s.now = end }
