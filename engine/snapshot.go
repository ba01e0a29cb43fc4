package engine

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// Snapshot is a copy of a run as it stood at one moment. Any simulator of the same model can carry it on, as often as it likes.
type Snapshot struct {
	run runName // which decides its contacts

	opinion, held       []int8
	stubbornness, since []float64
	twins               []int32
	edges               edgeset.Set
	n1                  int32

	now, latest, consensus float64
	consensusOpinion       int8

	turnsLeft   int
	conversions []Conversion
	firstMade   []int
}

// Save copies the run into a snapshot, whose memory it uses again. Call it after Start or Carry.
func (s *Simulator) Save(into *Snapshot) {
	state := &s.state
	into.run, into.n1, into.turnsLeft = s.run, state.N1, len(s.pending)
	into.now, into.latest = state.Now, state.Latest
	into.consensus, into.consensusOpinion = state.Consensus, state.ConsensusOpinion

	into.opinion = append(into.opinion[:0], state.Opinion...)
	into.held = append(into.held[:0], state.Held...)
	into.stubbornness = append(into.stubbornness[:0], state.Stubbornness...)
	into.since = append(into.since[:0], state.Since...)
	into.twins = append(into.twins[:0], state.Twins...)
	into.conversions = append(into.conversions[:0], s.conversions...)
	into.firstMade = append(into.firstMade[:0], s.firstMade...)
	if state.Edges != nil {
		into.edges.Copy(state.Edges)
	}
}

// Carry takes a run on from a snapshot, up to and at the time until, or to its end if that comes first. Its random numbers follow
// from the key, and its contacts stay those of the run. It keeps no events. Check Err afterwards.
func (s *Simulator) Carry(from *Snapshot, until float64, key uint64) {
	if s.err != nil {
		return
	}
	s.restore(from)

	const fewRings = process.BlockSize / 8 // without blocks, each node costs about as much to prepare as a ring
	stop := min(math.Nextafter(until, math.Inf(1)), s.end)
	s.state.IsBrief = (stop-from.now+1)*float64(len(from.opinion)) < fewRings && !s.state.Model.RatesMove()
	s.state.Random = random.FromWord(key)
	s.state.Key = s.state.Random.Uint64()
	if s.model.Paired {
		s.lots.start(int64(key), 0)
	}
	if err := s.prepareRestored(); err != nil {
		s.fail(err)
		return
	}

	for more := true; more; {
		s.dropped.Reset()
		more = s.advance(&s.dropped, stop)
	}
}

func (s *Simulator) restore(from *Snapshot) {
	state := &s.state
	s.run, state.N1, s.pending = from.run, from.n1, s.schedule[len(s.schedule)-from.turnsLeft:]
	state.Now, state.Latest = from.now, from.latest
	state.Consensus, state.ConsensusOpinion = from.consensus, from.consensusOpinion

	state.Opinion = append(state.Opinion[:0], from.opinion...)
	state.Held = append(state.Held[:0], from.held...)
	state.Stubbornness = append(state.Stubbornness[:0], from.stubbornness...)
	state.Since = append(state.Since[:0], from.since...)
	state.Twins = append(state.Twins[:0], from.twins...)
	s.conversions = append(s.conversions[:0], from.conversions...)
	copy(s.firstMade, from.firstMade)
	if state.Edges != nil {
		state.Edges.Copy(&from.edges)
	}
}

// prepareRestored makes all that follows from a state: its network, its place among the contacts, its counts and its stepper.
func (s *Simulator) prepareRestored() error {
	s.state.Network, s.stepper = s.origin, s.originStepper
	if len(s.state.Twins) > 0 {
		if err := s.linkOutsiders(s.state.Twins); err != nil {
			return err
		}
	}
	s.startContacts()
	if s.state.Fault != nil {
		return s.state.Fault
	}

	if ones := int(s.state.N1); s.model.Opinions == 2 {
		s.state.Counts[0], s.state.Counts[1] = len(s.state.Opinion)-ones, ones
	} else {
		s.state.Recount()
	}
	return s.prepareStretch()
}
