package engine

import (
	"github.com/zealot-sim/zealot/engine/graph"
)

// intervene carries out the next intervention.
func (s *Simulator) intervene(out *Events) error {
	in := s.pending[0]
	s.pending = s.pending[1:]
	if in.Add {
		s.addOutsiders(out, in.Count)
	} else if err := s.convert(out, in.Place, in.Count, 1, "convert"); err != nil {
		return err
	}
	if err := s.convert(out, Placement{}, in.Radicalised, 0, "backfire"); err != nil {
		return err
	}

	s.recount()
	if len(s.pending) == 0 || s.pending[0].At > s.now { // interventions at one time count as one
		s.noteConsensus()
	}
	s.prepareStretch()
	return nil
}

func (s *Simulator) convert(out *Events, place Placement, count int, opinion int32, cause string) error {
	nodes, err := s.pick(place, count)
	for _, v := range nodes {
		s.makeZealot(out, Conversion{T: s.now, Node: v, Opinion: opinion, Cause: cause, Twin: None})
	}
	return err
}

func (s *Simulator) makeZealot(out *Events, c Conversion) {
	s.conversions = append(s.conversions, c)
	previous, opinion := s.opinion[c.Node], int8(c.Opinion)
	s.opinion[c.Node] = opinion
	s.held[c.Node] = opinion
	s.stubbornness[c.Node] = 1
	if previous == opinion {
		return
	}

	s.n1 += isOne[uint8(opinion)] - isOne[uint8(previous)]
	i := len(out.T)
	out.resize(i + 1)
	out.T[i] = c.T
	out.Node[i] = c.Node
	out.Source[i] = None
	out.Previous[i] = int32(previous)
	out.Opinion[i] = c.Opinion
	out.N1[i] = s.n1
}

func (s *Simulator) addOutsiders(out *Events, count int) {
	for range count {
		node := int32(len(s.opinion))
		twin := int32(s.random.Below(s.model.Graph.Len()))
		s.opinion = append(s.opinion, None)
		s.held = append(s.held, None)
		s.stubbornness = append(s.stubbornness, 0)
		s.makeZealot(out, Conversion{T: s.now, Node: node, Opinion: 1, Cause: "add", Twin: twin})
	}
	s.network = newNetwork(withOutsiders(s.model.Graph, len(s.opinion), s.conversions))
	s.stepper = s.stepperFor(s.network)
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
