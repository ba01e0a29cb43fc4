package engine

import (
	"math"

	"github.com/zealot-sim/zealot/engine/graph"
)

func (s *Simulator) intervene(out *Events, in Intervention) {
	if in.Add {
		s.addOutsiders(out, in.Count)
	} else {
		for _, v := range s.pick(in.Place, in.Count) {
			s.makeZealot(out, Conversion{s.now, v, 1, "convert", None})
		}
	}
	for _, v := range s.pick(Placement{}, in.Radicalised) {
		s.makeZealot(out, Conversion{s.now, v, 0, "backfire", None})
	}
	s.recount()
	together := len(s.pending) > 1 && s.pending[1].At == s.now // interventions at one time count as one
	if !together && math.IsNaN(s.consensus) && s.counts[s.opinion[0]] == len(s.opinion) {
		s.consensus = s.now
	}
	s.windClocks()
}

func (s *Simulator) makeZealot(out *Events, c Conversion) {
	s.conversions = append(s.conversions, c)
	previous, opinion := s.opinion[c.Node], int8(c.Opinion)
	s.opinion[c.Node], s.own[c.Node], s.stubbornness[c.Node] = opinion, opinion, 1
	if previous == opinion {
		return
	}
	s.n1 += isOne[uint8(opinion)] - isOne[uint8(previous)]
	i := len(out.T)
	out.resize(i + 1)
	out.T[i], out.Node[i], out.Source[i] = c.T, c.Node, None
	out.Previous[i], out.Opinion[i], out.N1[i] = int32(previous), c.Opinion, s.n1
}

func (s *Simulator) addOutsiders(out *Events, count int) {
	for range count {
		v, twin := int32(len(s.opinion)), int32(s.random.Below(s.model.Graph.Len()))
		s.opinion, s.own, s.stubbornness = append(s.opinion, None), append(s.own, None), append(s.stubbornness, 0)
		s.makeZealot(out, Conversion{s.now, v, 1, "add", twin})
	}
	s.network = newNetwork(withOutsiders(s.model.Graph, len(s.opinion), s.conversions))
}

// withOutsiders returns g grown to n nodes. Whoever hears an added node's twin hears that node with the same weight,
// and the twin hears it with the mean of its own weights.
func withOutsiders(g *graph.Graph, n int, conversions []Conversion) *graph.Graph {
	if g.IsComplete() {
		return graph.Complete(n)
	}
	added := map[int32][]int32{}
	for _, c := range conversions {
		if c.Twin != None {
			added[c.Twin] = append(added[c.Twin], c.Node)
		}
	}
	var edges graph.Edges
	_, _, weighted := g.Adjacency()
	link := func(to int, weight float64, from ...int32) {
		for _, u := range from {
			edges.From, edges.To = append(edges.From, u), append(edges.To, int32(to))
			if weighted != nil {
				edges.Weights = append(edges.Weights, weight)
			}
		}
	}
	for v := range g.Len() {
		sources, weights := g.Sources(v)
		mean := 1.0
		for i, u := range sources {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			mean += (weight - mean) / float64(i+1)
			link(v, weight, u)
			link(v, weight, added[u]...)
		}
		link(v, mean, added[int32(v)]...)
	}
	return graph.New(n, edges, true)
}
