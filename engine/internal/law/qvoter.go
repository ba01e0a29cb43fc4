package law

import (
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/portable"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

func init() { Rules["q_voter"] = qVoter{} }

// qVoter draws Q neighbours with replacement and follows them if they agree (Castellano, Muñoz and Pastor-Satorras,
// 2009). The first one drawn counts as the source. It is settled when the voter is, as one neighbour may fill the panel.
type qVoter struct{ voter }

func (qVoter) Panel(m *process.Model) int { return max(m.Q, 1) }

func (q qVoter) chances(m *process.Model, at *Situation, p []float64) {
	for to := range p {
		p[to] = portable.WholePow(at.share(to), q.Panel(m))
	}
}

func (q qVoter) Next(s *process.State, c network.Clock) (int8, int32) {
	opinion, source := q.voter.Next(s, c)
	for range s.Model.Q - 1 {
		if other, _ := q.voter.Next(s, c); other != opinion {
			return s.Opinion[c.Node], process.None
		}
	}
	return opinion, source
}
