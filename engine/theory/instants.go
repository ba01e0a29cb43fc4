package theory

import (
	"context"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
)

const (
	endingNote   = "the contacts come to an end, so there is no equilibrium; `zealot predict --at` gives the means on the way"
	shuffledNote = "every run shuffles the contacts in its own way, so there is no exact answer; simulate it with `zealot run`"
)

func isShuffled(p *contact.Play) bool { return p != nil && p.Order == contact.Shuffled }

// impact is what an instant does, on average, to the mean x of one of its two nodes:
//
//	x += pull * (the other's x - x) + noise * (drift - x)
type impact struct{ pull, noise float64 }

// instantLaw is the same for all instants of a list.
type instantLaw struct {
	onTarget, onSource impact
	drift              float64
}

func (s Setting) instantLaw() instantLaw {
	noise, mu, isMutual, drift := s.Noise, 1.0, false, 0.5
	if s.levels != nil {
		m := s.levels.law.model
		noise, mu, isMutual = m.Noise, m.Mu, m.Mutual
	} else {
		drift = 1 / s.outcomes()
	}
	chance := 1.0
	if s.contacts.Chance != nil {
		chance = *s.contacts.Chance
	}

	listener, heard := impact{pull: chance * (1 - noise) * mu, noise: chance * noise}, impact{}
	if isMutual {
		heard.pull = listener.pull
	}
	if s.Graph.Directed() {
		return instantLaw{onTarget: listener, onSource: heard, drift: drift}
	}
	either := impact{pull: (listener.pull + heard.pull) / 2, noise: listener.noise / 2}
	return instantLaw{onTarget: either, onSource: either, drift: drift}
}

func newInstantMover(s Setting) mover {
	law := s.instantLaw()
	if s.contacts.Order == contact.Aggregated {
		return aggregatedMover{flow: law.flowOn(s.contacts.List), end: s.contacts.End()}
	}
	cursor := contact.NewCursor(s.contacts, false)
	cursor.Start(0, "", 0)
	return instantMover{instantLaw: law, cursor: cursor}
}

// instantMover applies one instant after another. That is exact, as what each does is linear, and independent of the opinions.
type instantMover struct {
	instantLaw
	cursor *contact.Cursor
}

func (m instantMover) move(ctx context.Context, x []float64, held []int8, s stretch) error {
	if s.isClosed {
		s.to = math.Nextafter(s.to, math.Inf(1))
	}
	movesSource := m.onSource != impact{}

	for ctx.Err() == nil && m.cursor.Time(0) < s.to {
		sources, targets := m.cursor.Before(s.to)
		for i, u := range sources {
			v := targets[i]
			gap := x[u] - x[v]
			if held[v] == Free {
				x[v] += float64(m.onTarget.pull*gap) + float64(m.onTarget.noise*(m.drift-x[v]))
			}
			if movesSource && held[u] == Free {
				x[u] += float64(m.onSource.noise*(m.drift-x[u])) - float64(m.onSource.pull*gap)
			}
		}
		m.cursor.Skip(len(sources))
	}
	return context.Cause(ctx)
}

// flowOn returns the law of the means where each pair meets at Poisson times.
func (l instantLaw) flowOn(list *contact.List) *flow {
	g, round := list.Graph(), list.Round()
	a := &averaging{
		graph: g, hold: make([]float64, g.Len()),
		speed:  slices.Repeat([]float64{l.onTarget.pull / round}, g.Len()),
		target: slices.Repeat([]float64{l.drift}, g.Len()),
	}
	for v := range a.hold {
		a.hold[v] = l.onTarget.noise * totalWeight(g, v) / round
	}
	if g.Directed() && l.onSource.pull > 0 {
		a.graph = bothWays(g)
	}
	return a.flow()
}

// bothWays returns the undirected graph in which the weights of a pair's two edges add up.
func bothWays(g *graph.Graph) *graph.Graph {
	var edges graph.Edges
	for v := range g.Len() {
		for u, weight := range g.Weighted(v) {
			edges.From, edges.To = append(edges.From, u), append(edges.To, int32(v))
			edges.Weights = append(edges.Weights, weight)
		}
	}
	return graph.New(g.Len(), edges, false)
}

// aggregatedMover is a flow that stops with the last round.
type aggregatedMover struct {
	flow *flow
	end  float64
}

func (m aggregatedMover) move(ctx context.Context, means []float64, held []int8, s stretch) error {
	return m.flow.advance(ctx, means, held, min(s.to, m.end)-min(s.from, m.end))
}
