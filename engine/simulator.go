package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/internal/random"
)

// blockSize is the number of rings drawn at a time. It is part of the random stream, and small enough that a product
// of so many uniform numbers cannot underflow: the chance is below 1e-80.
const blockSize = 256

// Simulator performs runs of one model, one after another. It is not safe for concurrent use.
type Simulator struct {
	model  Model
	rule   rule
	plain  bool // the voter rule, without noise or partial zealots
	origin *network
	small  *small // a faster path while the network is origin; nil if it does not apply

	random       random.Source
	network      *network
	opinion      []int8
	own          []int8 // a zealot's own opinion; None for a free node
	stubbornness []float64
	clocks       []clock
	counts       [MaxOpinions + 1]int // holders of each opinion; stale on the plain path unless watching
	n1           int32
	now          float64
	latest       float64 // the last event's time
	pending      []Intervention
	conversions  []Conversion
	idle         int // rings since the last event or test for a frozen state
	watching     bool
	consensus    float64

	candidates []int32
	weight     []float64
	block      block
}

// clock is a node whose rings can change something, with the place of its sources in the adjacency arrays.
type clock struct{ node, offset, degree int32 }

// NewSimulator prepares runs of m.
func NewSimulator(m Model) *Simulator {
	m.Opinions, m.Rule = cmp.Or(m.Opinions, 2), cmp.Or(m.Rule, "voter")
	partial := slices.ContainsFunc(m.Zealots, func(g Group) bool { return g.Stubbornness > 0 && g.Stubbornness < 1 })
	s := &Simulator{
		model: m, rule: rules[m.Rule], origin: newNetwork(m.Graph), weight: make([]float64, m.Opinions),
		plain: m.Rule == "voter" && m.Noise == 0 && !partial, opinion: make([]int8, smallest),
	}
	if s.plain {
		s.small = newSmall(s.origin)
	}
	return s
}

// Start begins a run: it places the zealots and sets the opinions at time 0.
func (s *Simulator) Start(seed int64, scenario string, run int) {
	s.random, s.network = random.New(seed, scenario, run), s.origin
	s.now, s.pending, s.conversions = 0, s.model.Interventions, s.conversions[:0]
	s.latest = 0
	s.placeZealots()
	s.setInitialOpinions()
	s.recount()
	s.n1, s.consensus = int32(s.counts[1]), math.NaN()
	if s.counts[s.opinion[0]] == len(s.opinion) {
		s.consensus = 0
	}
	s.windClocks()
}

// Advance appends the next events to out, possibly none, and reports whether the run goes on.
func (s *Simulator) Advance(out *Events) bool {
	end := s.model.Until
	if len(s.pending) > 0 {
		end = s.pending[0].At
	}
	switch {
	case s.now < end:
		s.ring(out, end)
	case len(s.pending) > 0:
		s.intervene(out, s.pending[0])
		s.pending = s.pending[1:]
	}
	return s.now < s.model.Until || len(s.pending) > 0
}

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

// ConsensusTime returns the first time at which all nodes held one opinion, or NaN if they have not yet.
func (s *Simulator) ConsensusTime() float64 { return s.consensus }

func (s *Simulator) recount() {
	clear(s.counts[:s.model.Opinions])
	for _, o := range s.opinion {
		s.counts[o]++
	}
}

// windClocks lists the nodes that can change. The others' rings change nothing, so the law is the same without them.
func (s *Simulator) windClocks() {
	clocks, wound, least := resized(s.clocks, len(s.opinion)), 0, int32(oneIf(s.model.Noise == 0))
	for v, stubbornness := range s.stubbornness {
		c := s.network.clock(v)
		clocks[wound] = clock{c.node, c.offset, max(c.degree, 1)} // drawRings would multiply the wait's random bits away
		wound += oneIf(stubbornness < 1) & oneIf(c.degree >= least)
	}
	s.clocks, s.idle = clocks[:wound], 0
	if s.small != nil && s.network == s.origin {
		s.small.wind(s.clocks)
	}
	s.watching = math.IsNaN(s.consensus) && !s.split()
}

// split reports whether zealots that never change disagree, which rules consensus out.
func (s *Simulator) split() bool {
	fixed := int8(None)
	for v, stubbornness := range s.stubbornness {
		if stubbornness == 1 {
			if fixed != None && fixed != s.own[v] {
				return true
			}
			fixed = s.own[v]
		}
	}
	return false
}

// ring draws and applies one block of rings, up to the time end. Waits have no memory, so the one that crosses end
// can be dropped.
func (s *Simulator) ring(out *Events, end float64) {
	if len(s.clocks) == 0 {
		s.now = end
		return
	}
	rate, first := float64(len(s.clocks)), len(out.T)
	limit := (end - s.now) * rate
	var span float64
	if s.small != nil && s.network == s.origin {
		s.n1, span = s.small.advance(s, out, limit)
	} else {
		s.n1, span = s.block.advance(s, out, limit)
	}
	changes := len(out.T) - first
	s.latest = stamp(out.T[first:], s.now, 1/rate, s.latest, end)
	if s.watching {
		s.watchForConsensus(out, first)
	}
	if s.idle += blockSize; changes > 0 {
		s.idle = 0
	}
	if span >= limit || s.frozen() {
		s.now = end
	} else {
		s.now = min(end, s.now+float64(span*(1/rate)))
	}
}

func (s *Simulator) watchForConsensus(out *Events, first int) {
	for i := first; s.plain && s.watching && i < len(out.T); i++ {
		s.counts[out.Previous[i]]--
		if s.counts[out.Opinion[i]]++; s.counts[out.Opinion[i]] == len(s.opinion) {
			s.consensus, s.watching = out.T[i], false
		}
	}
	if !s.plain && s.block.unanimous != None {
		s.consensus, s.watching = out.T[first+s.block.unanimous], false
	}
}

// frozen reports whether no ring can change anything. It looks only after as many idle rings as the look costs.
func (s *Simulator) frozen() bool {
	if s.model.Noise > 0 || s.idle < len(s.opinion)+len(s.network.sources) {
		return false
	}
	s.idle = 0
	s.recount()
	return !slices.ContainsFunc(s.clocks, func(c clock) bool { return !s.rule.settled(s, c) })
}
