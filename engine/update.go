package engine

// applyUpdate turns the updates link and invasion into the voter rule with other weights and clock rates.
func (l *law) applyUpdate() {
	if l.model.Update == NodeUpdate {
		return
	}
	if l.model.Update == InvasionUpdate {
		l.network = newNetwork(directedGraph(l.nodes, l.network.persuasion()))
	}

	l.pace = make([]float64, l.nodes)
	sum := 0.0
	for v := range l.pace {
		l.pace[v] = l.network.totalWeight(int32(v))
		sum += l.pace[v]
	}
	if l.model.Update == LinkUpdate && sum > 0 {
		mean := sum / float64(l.nodes)
		for v := range l.pace {
			l.pace[v] /= mean
		}
	}
}

// persuasion returns each node's sources, with the chance that a ring of each goes to that node.
func (n *network) persuasion() func(v int) ([]int32, []float64) {
	leaving := make([]float64, len(n.clocks))
	for _, c := range n.clocks {
		sources, weights := n.sourcesOf(c.node)
		for i, u := range sources {
			leaving[u] += weightAt(weights, i)
		}
	}

	var chances []float64
	return func(v int) ([]int32, []float64) {
		sources, weights := n.sourcesOf(int32(v))
		chances = chances[:0]
		for i, u := range sources {
			chances = append(chances, weightAt(weights, i)/leaving[u])
		}
		return sources, chances
	}
}
