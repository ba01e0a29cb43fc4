package crosscheck_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

type row = testkit.Row

func whole(r row, column string) int { return int(r.Number(column)) }

// rowsBy returns a query's rows by the value in their first column, with every number as a float64.
func rowsBy(t *testing.T, session *queries.Session, query string) (map[string][]row, error) {
	var result queries.Result
	if err := session.Query(t.Context(), query, &result); err != nil {
		return nil, err
	}
	rows := map[string][]row{}
	for _, values := range result.Rows {
		r := row{}
		for i, value := range values {
			if n, ok := value.(int64); ok {
				value = float64(n)
			}
			r[result.Names[i]] = value
		}
		key := fmt.Sprint(values[0])
		rows[key] = append(rows[key], r)
	}
	return rows, nil
}

func openSession(t *testing.T, dir string, o queries.Options) *queries.Session {
	session, err := queries.Open(t.Context(), lab.Open(t, dir), o)
	testkit.Check(t, err)
	t.Cleanup(session.Close)
	return session
}

// scenario is what the tables of a dataset with all its events say of one scenario.
type scenario struct {
	dataset.Scenario
	names []string // of the members
	runs  []run
}

// run is every state through which a run goes, in order.
type run struct {
	draw      int
	camps     []string // of the members
	states    []state
	events    []row
	consensus float64 // NaN if there is none
	winner    int
}

// state is how the nodes and edges stand from a time on. It has only the nodes that are there.
type state struct {
	t        float64
	opinions []int
	twins    []int              // of the outsiders
	arcs     map[[2]int]float64 // the weights, by source and target; nil on a complete graph
}

func readScenarios(t *testing.T, dir string) (all []*scenario) {
	session := openSession(t, dir, queries.Options{})
	tables := map[string]map[string][]row{}
	for _, name := range []string{"runs", "initial", "events", "rewirings", "interventions", "nodes", "edges"} {
		tables[name] = testkit.Must(rowsBy(t, session, name))
	}

	for _, stored := range session.Scenarios() {
		s := &scenario{Scenario: stored}
		for _, node := range rowsWith(tables["nodes"][s.Graph], "draw", 0) {
			s.names = append(s.names, node["name"].(string))
		}
		for number, summary := range tables["runs"][s.Name] {
			ofRun := func(table string) []row { return rowsWith(tables[table][s.Name], "run", number) }
			r := run{events: ofRun("events")}
			if summary["draw"] != nil {
				r.draw = whole(summary, "draw")
			}
			r.camps = campsOf(rowsWith(tables["nodes"][s.Graph], "draw", r.draw))
			r.start(ofRun("initial"), rowsWith(tables["edges"][s.Graph], "draw", r.draw), s.About.Family == "complete")
			r.play(ofRun("rewirings"), ofRun("interventions"))
			s.runs = append(s.runs, r)
		}
		all = append(all, s)
	}
	return all
}

func campsOf(nodes []row) (camps []string) {
	for _, node := range nodes {
		var attributes struct{ Camp string }
		if text, ok := node["attributes"].(string); ok {
			testkit.Must(0, json.Unmarshal([]byte(text), &attributes))
		}
		camps = append(camps, attributes.Camp)
	}
	return camps
}

// rowsWith takes a column that format 1 lacks to be 0.
func rowsWith(rows []row, column string, value int) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r[column] != nil && whole(r, column) != value })
}

func (r *run) start(initial, edges []row, isComplete bool) {
	var s state
	for _, node := range initial {
		s.opinions = append(s.opinions, whole(node, "opinion"))
	}
	if !isComplete {
		s.arcs = map[[2]int]float64{}
	}
	for _, edge := range edges {
		s.arcs[[2]int{whole(edge, "source"), whole(edge, "target")}] = edge.Number("weight")
	}
	r.states = []state{s}
}

// next appends a copy of the last state, and returns it to be changed.
func (r *run) next(t float64) *state {
	last := r.states[len(r.states)-1]
	r.states = append(r.states, state{t, slices.Clone(last.opinions), slices.Clone(last.twins), maps.Clone(last.arcs)})
	return &r.states[len(r.states)-1]
}

func (r *run) play(rewirings, interventions []row) {
	isForced := map[int]bool{} // by the state: an intervention has made it, and no contact of the same time
	for seq := 0; seq <= len(r.events); seq++ {
		for _, move := range rowsWith(rewirings, "seq", seq) {
			r.next(move.Number("t")).rewire(whole(move, "node"), whole(move, "dropped"), whole(move, "added"))
		}
		if seq == len(r.events) {
			break
		}
		event := r.events[seq]
		s, node := r.next(event.Number("t")), whole(event, "node")
		if node == len(s.opinions) {
			s.addOutsider(rowsWith(interventions, "node", node)[0])
		}
		s.opinions[node] = whole(event, "opinion")
		isItsWork := func(in row) bool { return in["t"] == event["t"] && in["opinion"] == event["opinion"] }
		isForced[len(r.states)-1] = event["source"] == nil && slices.ContainsFunc(rowsWith(interventions, "node", node), isItsWork)
	}

	r.consensus = math.NaN()
	for i, s := range r.states {
		isHalfWay := i > 0 && isForced[i+1] && r.states[i+1].t == s.t // through an intervention
		if !isHalfWay && slices.Min(s.opinions) == slices.Max(s.opinions) {
			r.consensus, r.winner = s.t, s.opinions[0]
			break
		}
	}
}

func (s *state) rewire(node, dropped, added int) {
	delete(s.arcs, [2]int{node, dropped})
	delete(s.arcs, [2]int{dropped, node})
	s.arcs[[2]int{node, added}] = 1
	s.arcs[[2]int{added, node}] = 1
}

// addOutsider gives it the audience of its twin, and the twin with the mean of its own weights.
func (s *state) addOutsider(addition row) {
	node, twin, members := len(s.opinions), whole(addition, "twin"), len(s.opinions)-len(s.twins)
	s.opinions = append(s.opinions, 0)
	s.twins = append(s.twins, twin)
	if s.arcs == nil {
		return
	}

	var heard []float64
	for other := range members {
		if weight, ok := s.arcs[[2]int{twin, other}]; ok {
			s.arcs[[2]int{node, other}] = weight
		}
		if weight, ok := s.arcs[[2]int{other, twin}]; ok {
			heard = append(heard, weight)
		}
	}
	s.arcs[[2]int{node, twin}] = 1
	if heard != nil {
		s.arcs[[2]int{node, twin}] = mean(heard)
	}
}

// at returns the state at a time, after all that happens at that very time.
func (r run) at(t float64) state {
	later := slices.IndexFunc(r.states, func(s state) bool { return s.t > t+1e-10 })
	if later < 0 {
		later = len(r.states)
	}
	return r.states[later-1]
}

// average weights each state by how long it lasts within the window.
func (r run) average(window [2]float64, of func(state) float64) (sum float64) {
	for i, s := range r.states {
		end := window[1]
		if i+1 < len(r.states) {
			end = min(end, r.states[i+1].t)
		}
		sum += of(s) * max(0, end-max(s.t, window[0]))
	}
	return sum / (window[1] - window[0])
}

func (s state) holders(opinion int) (count float64) {
	for _, held := range s.opinions {
		count += oneIf(held == opinion)
	}
	return count
}

func (s state) n1() float64 { return s.holders(1) }

// member returns a node itself, or an outsider's twin.
func (s state) member(node int) int {
	if members := len(s.opinions) - len(s.twins); node >= members {
		return s.twins[node-members]
	}
	return node
}

func (s state) weight(source, target int) float64 {
	if s.arcs == nil {
		return oneIf(source != target)
	}
	return s.arcs[[2]int{source, target}]
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
