package engine

import "github.com/zealot-sim/zealot/engine/internal/portable"

func init() { rules["q_voter"] = qVoter{} }

// qVoter draws Q neighbours with replacement and follows them if they agree (Castellano, Muñoz and Pastor-Satorras,
// 2009). The first one drawn counts as the source. It is settled when the voter is, as one neighbour may fill the panel.
type qVoter struct{ voter }

func (qVoter) panel(m *Model) int { return max(m.Q, 1) }

func (q qVoter) chances(m *Model, at *situation, p []float64) {
	for to := range p {
		p[to] = portable.WholePow(at.share(to), q.panel(m))
	}
}

func (q qVoter) next(s *state, c clock) (int8, int32) {
	opinion, source := q.voter.next(s, c)
	for range s.model.Q - 1 {
		if other, _ := q.voter.next(s, c); other != opinion {
			return s.opinion[c.node], None
		}
	}
	return opinion, source
}
