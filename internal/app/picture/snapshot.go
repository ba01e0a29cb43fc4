package picture

import (
	"iter"
	"regexp"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// mostListedNodes is the size of the largest complete graph whose edges a snapshot lists.
const mostListedNodes = 4000

// snapshot is a run's network as it stands, in the terms that GEXF and GraphML share.
type snapshot struct {
	*playback.Player
	ids      []string // of the nodes that are there
	columns  []column
	directed bool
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

func newSnapshot(r *playback.Player) (*snapshot, error) {
	nodes := r.Network.Len()
	if r.Network.Graph.IsComplete() && nodes > mostListedNodes {
		return nil, problem.New("a snapshot would list every pair of the %d nodes, and the limit is %d; print the opinions without -o",
			nodes, mostListedNodes)
	}
	s := &snapshot{Player: r, directed: r.Network.Graph.Directed() || (len(r.Twins) > 0 && !r.Network.Graph.IsComplete())}
	taken := map[string]bool{}
	for v := range int32(nodes) {
		id := r.Network.Graph.Name(int(v))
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
	if r.Position != nil {
		s.columns[0] = column{"opinion", "double", func(v int32) (string, bool) { return decimal(r.Position[v]), r.Opinion[v] != engine.None }}
	}
	s.addAttributes()
	return s, nil
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// pythonTypes are the attributes in which the Python package keeps a node's types. They mean nothing to another program.
var pythonTypes = []string{"_python", "_python_row"}

var (
	// Neither takes 007, which is a code, nor more whole digits than a double has.
	wholeNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,14})$`)
	fraction    = regexp.MustCompile(`^[-+]?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]?\d\d?)?$`)

	missingNumber = regexp.MustCompile(`(?i)^(na|<na>|#?n/a|nan|null|none)$`)
)

// addAttributes makes an attribute a number if all its values are numbers, or words such as NA, which it then leaves out.
func (s *snapshot) addAttributes() {
	var keys []string
	values := map[string][]string{}
	for v := range int32(s.Network.Graph.Len()) {
		for _, a := range s.Network.Graph.Attributes(int(v)) {
			if values[a.Key] == nil && !slices.Contains(pythonTypes, a.Key) {
				keys = append(keys, a.Key)
			}
			values[a.Key] = append(values[a.Key], a.Value)
		}
	}

	for _, key := range keys {
		name, kind := key, kindOf(values[key])
		for slices.ContainsFunc(s.columns, func(c column) bool { return c.name == name }) {
			name = "original_" + name
		}
		s.columns = append(s.columns, column{name, kind, func(v int32) (string, bool) {
			value, has := s.Network.Graph.Attribute(int(v), key)
			return value, has && (kind == "string" || !missingNumber.MatchString(value))
		}})
	}
}

func kindOf(values []string) string {
	values = slices.DeleteFunc(values, missingNumber.MatchString)
	all := func(pattern *regexp.Regexp) bool {
		return len(values) > 0 && !slices.ContainsFunc(values, func(value string) bool { return !pattern.MatchString(value) })
	}
	switch {
	case all(wholeNumber):
		return "long"
	case all(fraction):
		return "double"
	}
	return "string"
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
	members := int32(s.Network.Graph.Len())
	switch {
	case s.Network.Graph.IsComplete():
		for u := range v {
			edges = append(edges, edge{u, v, 1})
		}
	case v < members:
		sources, weights := s.Network.Sources(v)
		for i, u := range sources {
			edges = append(edges, edge{u, v, 1})
			if weights != nil {
				edges[i].weight = weights[i]
			}
		}
	default:
		for listener, weight := range s.Network.Audience(v) {
			edges = append(edges, edge{v, listener, weight})
		}
	}
	return edges
}
