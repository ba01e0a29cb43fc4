package graph

// WithEdges returns g with more edges, and with its names and attributes. One that g has already gains in weight, if either has weights.
// The graph must not be complete.
func (g *Graph) WithEdges(more Edges) *Graph {
	var all Edges
	isWeighted := g.weights != nil || more.Weights != nil
	add := func(from, to int32, weight float64) {
		all.add(int(from), int(to))
		if isWeighted {
			all.Weights = append(all.Weights, weight)
		}
	}

	for v := range int32(g.n) {
		for u, weight := range g.Weighted(int(v)) {
			if g.directed || u < v {
				add(u, v, weight)
			}
		}
	}
	for i, from := range more.From {
		weight := 1.0
		if more.Weights != nil {
			weight = more.Weights[i]
		}
		add(from, more.To[i], weight)
	}
	linked := New(g.n, all, g.directed).WithLabels(g.names, g.attributes)
	linked.original = g.Original()
	return linked
}

// Original returns g as it was before any call of WithEdges. It may lack attributes that g has gained since.
func (g *Graph) Original() *Graph {
	if g.original == nil {
		return g
	}
	return g.original
}
