package process

import "math"

// ConsensusWatch is a stepper that lets another do the work, and notes when all nodes first agree.
type ConsensusWatch struct {
	Stepper
	Counts [MaxOpinions + 1]int
}

// Step implements Stepper.
func (w *ConsensusWatch) Step(s *State, out *Events, end float64) {
	first, n1 := len(out.T), int(s.N1)
	w.Stepper.Step(s, out, end)
	if !math.IsNaN(s.Consensus) {
		return
	}
	if nodes := len(s.Opinion); s.Model.Opinions == 2 {
		if min(n1, nodes-n1) > len(out.T)-first {
			return
		}
		w.Counts[0], w.Counts[1] = nodes-n1, n1
	}
	for i := first; i < len(out.T); i++ {
		w.Counts[out.Previous[i]]--
		w.Counts[out.Opinion[i]]++
		if w.Counts[out.Opinion[i]] == len(s.Opinion) {
			s.Consensus = out.T[i]
			s.ConsensusOpinion = int8(out.Opinion[i])
			if s.Model.StopAtConsensus {
				s.takeBack(out, i+1)
			}
			return
		}
	}
}

// takeBack undoes all but so many events, as a stepper may have gone on past the end of the run.
func (s *State) takeBack(out *Events, kept int) {
	for i := len(out.T) - 1; i >= kept; i-- {
		s.Opinion[out.Node[i]] = int8(out.Previous[i])
	}
	out.Resize(kept)
	s.N1 = out.N1[kept-1]
	s.Now = out.T[kept-1]
	s.Fault = nil
}

// NoteConsensus is for the moments at which opinions are set from outside. It needs fresh counts.
func (s *State) NoteConsensus() {
	if math.IsNaN(s.Consensus) && s.Counts[s.Opinion[0]] == len(s.Opinion) {
		s.Consensus = s.Now
		s.ConsensusOpinion = s.Opinion[0]
	}
}

// ConsensusIsRuledOut reports whether two zealots that never change disagree.
func (s *State) ConsensusIsRuledOut() bool {
	seen := int8(None)
	for v, stubbornness := range s.Stubbornness {
		if stubbornness != 1 {
			continue
		}
		if seen != None && seen != s.Held[v] {
			return true
		}
		seen = s.Held[v]
	}
	return false
}
