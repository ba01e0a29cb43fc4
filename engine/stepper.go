package engine

import "github.com/zealot-sim/zealot/engine/internal/random"

// stepper is one way of simulating the stretch of a run between two interventions.
type stepper interface {
	// prepare is called at the start of a run and after each intervention. It reports whether any node can change.
	prepare(s *state) bool
	// step moves the state on, at most to the time end, and appends the events on the way to out.
	step(s *state, out *Events, end float64)
}

// state is a run as it stands at one moment. The simulator sets it up, and a stepper moves it on.
type state struct {
	model   *Model
	rule    rule
	network *network
	random  random.Source

	opinion      []int8
	held         []int8    // the opinion that each zealot holds to; None for a free node
	stubbornness []float64 // 0 for a free node
	n1           int32

	now       float64
	latest    float64 // the time of the last event
	consensus float64 // when all nodes first agreed; NaN until then

	// counts has the holders of each opinion. Only the rule stepper keeps it up to date; others call recount.
	counts [MaxOpinions + 1]int
	weight []float64 // memory for tally
}

func (s *state) recount() {
	clear(s.counts[:s.model.Opinions])
	for _, opinion := range s.opinion {
		s.counts[opinion]++
	}
}

// stillStepper serves a run in which no node can change.
type stillStepper struct{}

func (stillStepper) prepare(*state) bool { return false }

func (stillStepper) step(s *state, _ *Events, end float64) { s.now = end }
