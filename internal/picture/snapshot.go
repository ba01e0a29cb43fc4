package picture

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/problem"
)

// mostListedNodes is the size of the largest complete graph whose edges a snapshot lists.
const mostListedNodes = 4000

// snapshot is a run's network as it stands, in the terms that GEXF and GraphML share.
type snapshot struct {
	*Run
	ids       []string // of the nodes that are there
	columns   []column
	directed  bool
	audiences func() *graph.Graph
}

// column is an attribute of the nodes. Its kind has the same name in both formats.
type column struct {
	name, kind string
	value      func(v int32) (string, bool)
}

type edge struct {
	source, target int32
	weight         float64
}

func newSnapshot(r *Run) (*snapshot, error) {
	nodes := r.Graph.Len() + len(r.Twins)
	if r.Graph.IsComplete() && nodes > mostListedNodes {
		return nil, problem.New("a snapshot would list every pair of the %d nodes, and the limit is %d; print the opinions without -o",
			nodes, mostListedNodes)
	}
	s := &snapshot{Run: r, directed: r.Graph.Directed() || (len(r.Twins) > 0 && !r.Graph.IsComplete())}
	s.audiences = sync.OnceValue(r.Graph.Reversed)
	taken := map[string]bool{}
	for v := range int32(nodes) {
		id := r.Name(v)
		for taken[escaped(id)] { // two names may differ only in characters that XML cannot hold
			id += "+"
		}
		taken[escaped(id)] = true
		s.ids = append(s.ids, id)
	}

	s.columns = []column{
		{"opinion", "long", func(v int32) (string, bool) { return strconv.Itoa(int(r.Opinion[v])), r.Opinion[v] != engine.None }},
		{"stubbornness", "double", func(v int32) (string, bool) { return decimal(r.Stubbornness[v]), true }},
	}
	s.addAttributes()
	return s, nil
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// addAttributes makes an attribute a number only if all its values are numbers that would be written back as they are.
func (s *snapshot) addAttributes() {
	var keys []string
	kinds := map[string]string{}
	for v := range int32(s.Graph.Len()) {
		for _, a := range s.Attributes(v) {
			if kinds[a.Key] == "" {
				keys, kinds[a.Key] = append(keys, a.Key), "long"
			}
			whole, _ := strconv.ParseInt(a.Value, 10, 53)
			x, _ := strconv.ParseFloat(a.Value, 64)
			switch {
			case kinds[a.Key] == "string" || strconv.FormatInt(whole, 10) == a.Value:
			case strconv.FormatFloat(x, 'f', -1, 64) == a.Value && strings.Contains(a.Value, "."):
				kinds[a.Key] = "double"
			default:
				kinds[a.Key] = "string"
			}
		}
	}
	for _, key := range keys {
		name := key
		for slices.ContainsFunc(s.columns, func(c column) bool { return c.name == name }) {
			name = "original_" + name
		}
		s.columns = append(s.columns, column{name, kinds[key], func(v int32) (string, bool) {
			if int(v) >= s.Graph.Len() {
				return "", false
			}
			return s.Graph.Attribute(int(v), key)
		}})
	}
}

// allEdges yields each once. In a directed graph, the source influences the target.
func (s *snapshot) allEdges() iter.Seq[edge] {
	return func(yield func(edge) bool) {
		for v := range int32(len(s.ids)) {
			for _, e := range s.edgesOf(v) {
				if (s.directed || e.source < e.target) && !yield(e) {
					return
				}
			}
		}
	}
}

// edgesOf returns those that lead to a member, or those that leave an outsider.
func (s *snapshot) edgesOf(v int32) (edges []edge) {
	members := int32(s.Graph.Len())
	switch {
	case s.Graph.IsComplete():
		for u := range v {
			edges = append(edges, edge{u, v, 1})
		}
	case v < members:
		sources, weights := s.sources(v)
		for i, u := range sources {
			edges = append(edges, edge{u, v, 1})
			if weights != nil {
				edges[i].weight = weights[i]
			}
		}
	default:
		twin := s.Twins[v-members]
		for listener, weight := range s.audiences().Weighted(int(twin)) {
			edges = append(edges, edge{v, listener, weight})
		}
		edges = append(edges, edge{v, twin, s.Graph.MeanWeight(int(twin))})
	}
	return edges
}
