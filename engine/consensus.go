package engine

import "math"

// consensusWatch is a stepper that lets another do the work, and notes when all nodes first agree.
type consensusWatch struct {
	stepper
	counts [MaxOpinions + 1]int
}

func (w *consensusWatch) step(s *state, out *Events, end float64) {
	first, n1 := len(out.T), int(s.n1)
	w.stepper.step(s, out, end)
	if !math.IsNaN(s.consensus) {
		return
	}
	if nodes := len(s.opinion); s.model.Opinions == 2 {
		if min(n1, nodes-n1) > len(out.T)-first {
			return
		}
		w.counts[0], w.counts[1] = nodes-n1, n1
	}
	for i := first; i < len(out.T); i++ {
		w.counts[out.Previous[i]]--
		w.counts[out.Opinion[i]]++
		if w.counts[out.Opinion[i]] == len(s.opinion) {
			s.consensus = out.T[i]
			s.consensusOpinion = int8(out.Opinion[i])
			if s.model.StopAtConsensus {
				s.takeBack(out, i+1)
			}
			return
		}
	}
}

// takeBack undoes all but so many events, as a stepper may have gone on past the end of the run.
func (s *state) takeBack(out *Events, kept int) {
	for i := len(out.T) - 1; i >= kept; i-- {
		s.opinion[out.Node[i]] = int8(out.Previous[i])
	}
	out.resize(kept)
	s.n1 = out.N1[kept-1]
	s.now = out.T[kept-1]
	s.fault = nil
}

// noteConsensus is for the moments at which opinions are set from outside. It needs fresh counts.
func (s *state) noteConsensus() {
	if math.IsNaN(s.consensus) && s.counts[s.opinion[0]] == len(s.opinion) {
		s.consensus = s.now
		s.consensusOpinion = s.opinion[0]
	}
}

// consensusIsRuledOut reports whether two zealots that never change disagree.
func (s *state) consensusIsRuledOut() bool {
	seen := int8(None)
	for v, stubbornness := range s.stubbornness {
		if stubbornness != 1 {
			continue
		}
		if seen != None && seen != s.held[v] {
			return true
		}
		seen = s.held[v]
	}
	return false
}
