package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/table"
)

// history checks one run's rows against the rules of the model, without its random numbers.
type history struct {
	engine.Model
	taskRows
	run int

	opinion   []int32
	stubborn  []bool // the node can no longer change
	counts    [engine.MaxOpinions]int
	made      []engine.Conversion         // by the interventions that are still to come
	pending   map[int32]engine.Conversion // by all of them, by node
	consensus float64
}

// breach is a rule that a file breaks.
type breach struct{ path, rule string }

func (c *cursor) breaks(message string, args ...any) *breach {
	return &breach{path: c.path, rule: fmt.Sprintf(message, args...)}
}

func (v *verifier) checkModel(task int) error {
	t := v.experiment.Tasks[task]
	s := v.experiment.Scenarios[t.Index]
	model, err := s.Model()
	if err != nil {
		return err
	}
	rows := v.taskRows(s.Name, task)
	for run := t.FirstRun; run < t.FirstRun+t.Runs; run++ {
		h := history{Model: model, taskRows: rows, run: run, consensus: math.NaN()}
		if b := h.check(); b != nil {
			v.report(Fault{File: b.path, Scenario: s.Name, Run: run, Problem: b.rule})
		}
		for _, c := range rows.all() {
			c.seekRun(run + 1)
		}
	}
	for _, c := range rows.all() {
		if c.ok() {
			v.report(Fault{
				File: c.path, Scenario: s.Name, Run: int(c.runs[c.row]),
				Problem: "this run's rows are out of order, or belong to another file",
			})
		}
	}
	return rows.close()
}

func (h *history) check() *breach {
	if b := h.readInitial(); b != nil {
		return b
	}
	n1Start := h.counts[1]
	if b := h.readInterventions(); b != nil {
		return b
	}
	events, b := h.playEvents()
	if b != nil {
		return b
	}
	return h.checkSummary(n1Start, events)
}

func (h *history) playEvents() (count int64, _ *breach) {
	now := 0.0
	for c := h.events; c.inRun(h.run); c.row++ {
		seq, t := c.rows.Seq[c.row], c.rows.T[c.row]
		if seq != count {
			return 0, c.breaks("seq %d stands where %d should", seq, count)
		}
		if !(t >= now && t <= h.Until) {
			return 0, c.breaks("seq %d: the time goes from %g to %g", seq, now, t)
		}
		if t > now {
			if b := h.reach(t); b != nil {
				return 0, b
			}
		}
		if broken := h.apply(&c.rows, c.row); broken != "" {
			return 0, c.breaks("seq %d: %s", seq, broken)
		}
		now = t
		count++
	}
	return count, h.reach(math.Inf(1))
}

func (h *history) checkSummary(n1Start int, events int64) *breach {
	c := h.runs
	if !c.inRun(h.run) {
		return c.breaks("the run is missing")
	}
	runs, i := &c.rows, c.row
	sameN1 := int(runs.N1Start[i]) == n1Start && int(runs.N1End[i]) == h.counts[1]
	if !sameN1 || runs.Events[i] != events || !sameDouble(runs.ConsensusTime[i], h.consensus) {
		return c.breaks("its history gives n1_start %d, n1_end %d, %d events and consensus_time %g, and the row says otherwise",
			n1Start, h.counts[1], events, h.consensus)
	}
	c.row++
	if c.inRun(h.run) {
		return c.breaks("the run is listed twice")
	}
	return nil
}

func (h *history) readInitial() *breach {
	type kind struct {
		opinion      int32
		stubbornness float64
	}
	zealots, c := map[kind]int{}, h.initial
	for _, g := range h.Zealots {
		zealots[kind{int32(g.Opinion), g.Stubbornness}] += g.Count
	}
	for ; c.inRun(h.run); c.row++ {
		node := c.rows.Node[c.row]
		k := kind{c.rows.Opinion[c.row], c.rows.Stubbornness[c.row]}
		if int(node) != len(h.opinion) || int(node) >= h.Graph.Len() || uint(k.opinion) >= uint(h.Opinions) {
			return c.breaks("node %d is out of place, or has no valid opinion", node)
		}
		h.opinion = append(h.opinion, k.opinion)
		h.stubborn = append(h.stubborn, k.stubbornness == 1)
		h.counts[k.opinion]++
		if k.stubbornness != 0 {
			zealots[k]--
		}
	}
	if len(h.opinion) != h.Graph.Len() {
		return c.breaks("it has %d nodes, and the graph %d", len(h.opinion), h.Graph.Len())
	}
	for k, missing := range zealots {
		if missing != 0 && k.stubbornness != 0 {
			return c.breaks("its zealots are not those of the spec")
		}
	}
	if slices.Contains(h.counts[:], len(h.opinion)) {
		h.consensus = 0
	}
	return nil
}

func (h *history) readInterventions() *breach {
	c := h.interventions
	h.pending = map[int32]engine.Conversion{}
	for _, in := range h.Interventions {
		for i := range in.Count + in.Radicalised {
			if !c.inRun(h.run) {
				return c.breaks("the intervention at %g lacks rows", in.At)
			}
			rows, row := &c.rows, c.row
			got := engine.Conversion{T: rows.T[row], Node: rows.Node[row], Opinion: rows.Opinion[row], Cause: rows.Cause[row], Twin: rows.Twin[row]}
			want := engine.Conversion{T: in.At, Node: got.Node, Opinion: 1, Cause: "convert", Twin: engine.None}
			if i >= in.Count {
				want.Opinion = 0
				want.Cause = "backfire"
			} else if in.Add {
				want.Node = int32(len(h.opinion))
				want.Cause = "add"
				want.Twin = min(max(got.Twin, 0), int32(h.Graph.Len()-1))
				h.opinion = append(h.opinion, engine.None)
				h.stubborn = append(h.stubborn, false)
			}
			if _, twice := h.pending[got.Node]; got != want || twice || uint(got.Node) >= uint(len(h.opinion)) || h.stubborn[got.Node] {
				return c.breaks("node %d is not made a zealot as the spec's intervention at %g says", got.Node, in.At)
			}
			h.made = append(h.made, got)
			h.pending[got.Node] = got
			c.row++
		}
	}
	if c.inRun(h.run) {
		return c.breaks("it has more rows than the spec's interventions make")
	}
	return nil
}

// reach fixes the zealots that were made before time t.
func (h *history) reach(t float64) *breach {
	for ; len(h.made) > 0 && h.made[0].T < t; h.made = h.made[1:] {
		if c := h.made[0]; h.opinion[c.Node] != c.Opinion {
			return h.events.breaks("node %d becomes a zealot at %g, and no event gives it that opinion", c.Node, c.T)
		}
		h.stubborn[h.made[0].Node] = true
	}
	return nil
}

// apply plays one event, and returns the rule that it breaks, or "".
func (h *history) apply(events *table.EventRows, i int) (broken string) {
	t, node, source := events.T[i], events.Node[i], events.Source[i]
	previous, opinion := events.Previous[i], events.Opinion[i]
	if uint(node) >= uint(len(h.opinion)) || uint(source+1) > uint(len(h.opinion)) || uint(opinion) >= uint(h.Opinions) || opinion == previous {
		return "the event has no valid node, source or change of opinion"
	}
	var forced bool
	if source == engine.None {
		made, ok := h.pending[node]
		forced = ok && made.T == t && made.Opinion == opinion
	}
	switch {
	case previous != h.opinion[node]:
		return fmt.Sprintf("previous is %d, and node %d held %d", previous, node, h.opinion[node])
	case h.stubborn[node]:
		return fmt.Sprintf("node %d is a zealot, and changes its opinion", node)
	case forced:
	case previous == engine.None || (source == engine.None && h.AlwaysCopies()):
		return fmt.Sprintf("node %d changes without a source or an intervention", node)
	case source == engine.None:
	case h.opinion[source] != opinion:
		return fmt.Sprintf("the source %d did not hold opinion %d", source, opinion)
	case !h.hears(node, source):
		return fmt.Sprintf("the source %d is no neighbour of node %d", source, node)
	}
	if previous != engine.None {
		h.counts[previous]--
	}
	h.opinion[node] = opinion
	h.counts[opinion]++
	if int(events.N1[i]) != h.counts[1] {
		return fmt.Sprintf("n1 is %d, and %d nodes hold opinion 1", events.N1[i], h.counts[1])
	}
	if math.IsNaN(h.consensus) && h.counts[opinion] >= h.Graph.Len() && h.unanimous(opinion, t, forced) {
		h.consensus = t
	}
	return ""
}

// unanimous judges an intervention by its outcome, as it takes no time.
func (h *history) unanimous(opinion int32, t float64, intervening bool) bool {
	return !slices.ContainsFunc(h.opinion, func(o int32) bool { return o != opinion && o != engine.None }) &&
		(!intervening || !slices.ContainsFunc(h.made, func(c engine.Conversion) bool { return c.T == t && c.Opinion != opinion }))
}

func (h *history) hears(node, source int32) bool {
	if int(source) >= h.Graph.Len() { // an added node has its twin's audience
		source = h.pending[source].Twin
		if source == node {
			return true
		}
	}
	return h.Graph.Influences(int(source), int(node))
}
