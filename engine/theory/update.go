package theory

import "github.com/zealot-sim/zealot/engine"

// weighting turns a graph's weights into those of the equations, under one update. A free node's equation is
//
//	(1 - noise) * sum of weight(source) * (mean of source - mean) + noise * span * (1 / opinions - mean) = 0
//
// where, under the usual update, the span is the sum of its weights. Each equation is scaled so that an undirected graph
// gives a symmetric matrix.
type weighting struct {
	update    engine.Update
	directed  bool
	meanTotal float64   // under link: the mean weight of a node's sources
	leaving   []float64 // under invasion: the weight of the edges that leave each node
}

func (s Setting) weighting() weighting {
	w := weighting{update: s.Update, directed: s.Graph.Directed()}
	if s.Update == engine.NodeUpdate {
		return w
	}
	_, sources, weights := s.Graph.Adjacency()
	w.leaving = make([]float64, s.Graph.Len())
	for i, u := range sources {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		w.leaving[u] += weight
		w.meanTotal += weight
	}
	w.meanTotal /= float64(s.Graph.Len())
	return w
}

// weight returns the weight in v's equation of its source u, whose edge has the given one.
func (w weighting) weight(u, v int32, given float64) float64 {
	switch {
	case w.update != engine.InvasionUpdate:
		return given
	case w.directed:
		return given / w.leaving[u]
	}
	return given / (w.leaving[u] * w.leaving[v])
}

// span takes a node that has sources, and the sum of their weights in its equation.
func (w weighting) span(v int32, sum float64) float64 {
	switch {
	case w.update == engine.NodeUpdate:
		return sum
	case w.update == engine.LinkUpdate:
		return w.meanTotal
	case w.directed:
		return 1
	}
	return 1 / w.leaving[v]
}
