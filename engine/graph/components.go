package graph

// Components gives each node the number of its strongly connected component, and returns the components' sizes.
func (g *Graph) Components() (component []int32, sizes []int) {
	component = make([]int32, g.n)
	if g.complete {
		return component, []int{g.n}
	}
	for v := range component {
		component[v] = -1
	}
	if g.directed {
		return component, g.tarjan(component)
	}
	queue := make([]int32, 0, g.n)
	for root := range g.n {
		if component[root] >= 0 {
			continue
		}
		id := int32(len(sizes))
		component[root], queue = id, append(queue[:0], int32(root))
		for i := 0; i < len(queue); i++ {
			for _, u := range g.sources[g.offsets[queue[i]]:g.offsets[queue[i]+1]] {
				if component[u] < 0 {
					component[u], queue = id, append(queue, u)
				}
			}
		}
		sizes = append(sizes, len(queue))
	}
	return component, sizes
}

// tarjan is Tarjan's algorithm (1972) with its own stack, as a path may be millions of nodes long.
func (g *Graph) tarjan(component []int32) (sizes []int) {
	type visit struct{ node, next, low int32 }
	var path []visit
	var open []int32
	order, clock := make([]int32, g.n), int32(0)
	enter := func(v int32) {
		clock++
		order[v], open, path = clock, append(open, v), append(path, visit{v, g.offsets[v], clock})
	}
	for root := range g.n {
		if order[root] == 0 {
			enter(int32(root))
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if top.next < g.offsets[top.node+1] {
				u := g.sources[top.next]
				top.next++
				if order[u] == 0 {
					enter(u)
				} else if component[u] < 0 {
					top.low = min(top.low, order[u])
				}
				continue
			}
			done := *top
			path = path[:len(path)-1]
			if done.low < order[done.node] {
				path[len(path)-1].low = min(path[len(path)-1].low, done.low)
				continue
			}
			size := 0
			for component[done.node] < 0 {
				component[open[len(open)-1]], open = int32(len(sizes)), open[:len(open)-1]
				size++
			}
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// Connected reports whether every node can reach every other. Only the first call costs time.
func (g *Graph) Connected() bool { return g.connected == nil || g.connected() }

// LargestComponent returns the largest strongly connected component; of equal ones, that with the lowest node.
// Its nodes keep their order, names and attributes.
func (g *Graph) LargestComponent() *Graph {
	component, sizes := g.Components()
	if len(sizes) <= 1 {
		return g
	}
	best := component[0]
	for _, c := range component {
		if sizes[c] > sizes[best] {
			best = c
		}
	}
	var kept []int32
	for v, c := range component {
		if c == best {
			kept = append(kept, int32(v))
		}
	}
	return g.subgraph(kept)
}

// subgraph returns the graph among the given nodes, numbered in that order, with their names and attributes.
func (g *Graph) subgraph(nodes []int32) *Graph {
	number := make([]int32, g.n) // the new number plus one
	names, attributes := make([]string, len(nodes)), make([][]Attribute, len(nodes))
	for i, v := range nodes {
		number[v], names[i], attributes[i] = int32(i+1), g.Name(int(v)), g.Attributes(int(v))
	}
	var edges Edges
	for i, v := range nodes {
		sources, weights := g.Sources(int(v))
		for j, u := range sources {
			if number[u] > 0 && (g.directed || u < v) {
				edges.add(int(number[u]-1), i)
				if weights != nil {
					edges.Weights = append(edges.Weights, weights[j])
				}
			}
		}
	}
	return New(len(nodes), edges, g.directed).WithLabels(names, attributes)
}
