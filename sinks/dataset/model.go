package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
)

// history checks one run's rows against the rules of the model, without its random numbers.
type history struct {
	engine.Model
	taskRows
	run int

	opinion   []int32
	fixed     []bool
	counts    [engine.MaxOpinions]int
	made      []engine.Conversion
	pending   map[int32]engine.Conversion // by node
	consensus float64
}

type breach struct {
	*cursor
	problem string
}

func breaks(c *cursor, format string, args ...any) *breach {
	return &breach{c, fmt.Sprintf(format, args...)}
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
			v.report(Fault{b.path, s.Name, run, b.problem})
		}
		for _, c := range rows.all() {
			c.seekRun(run + 1)
		}
	}
	for _, c := range rows.all() {
		if c.ok() {
			v.report(Fault{c.path, s.Name, int(c.Columns[0].I32[c.row]), "this run's rows are out of order, or belong to another file"})
		}
	}
	return rows.close()
}

func (h *history) check() *breach {
	if b := h.readInitial(); b != nil {
		return b
	}
	start := h.counts[1]
	if b := h.readInterventions(); b != nil {
		return b
	}
	seq, now := int64(0), 0.0
	for c := h.events; c.inRun(h.run); c.row, seq = c.row+1, seq+1 {
		t := c.Columns[2].F64[c.row]
		if stored := c.Columns[1].I64[c.row]; stored != seq {
			return breaks(c, "seq %d stands where %d should", stored, seq)
		} else if !(t >= now && t <= h.Until) {
			return breaks(c, "seq %d: the time goes from %g to %g", seq, now, t)
		}
		if t > now {
			if b := h.reach(t); b != nil {
				return b
			}
		}
		if problem := h.apply(c, t); problem != "" {
			return breaks(c, "seq %d: %s", seq, problem)
		}
		now = t
	}
	if b := h.reach(math.Inf(1)); b != nil {
		return b
	}
	c := h.runs
	if !c.inRun(h.run) {
		return breaks(c, "the run is missing")
	}
	if col, i := c.Columns, c.row; int(col[1].I32[i]) != start || int(col[2].I32[i]) != h.counts[1] || col[3].I64[i] != seq || !sameDouble(col[4].F64[i], h.consensus) {
		return breaks(c, "its history gives n1_start %d, n1_end %d, %d events and consensus_time %g, and the row says otherwise", start, h.counts[1], seq, h.consensus)
	}
	if c.row++; c.inRun(h.run) {
		return breaks(c, "the run is listed twice")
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
		node, k := c.Columns[1].I32[c.row], kind{c.Columns[2].I32[c.row], c.Columns[3].F64[c.row]}
		if int(node) != len(h.opinion) || int(node) >= h.Graph.Len() || uint(k.opinion) >= uint(h.Opinions) {
			return breaks(c, "node %d is out of place, or has no valid opinion", node)
		}
		h.opinion, h.fixed = append(h.opinion, k.opinion), append(h.fixed, k.stubbornness == 1)
		if h.counts[k.opinion]++; k.stubbornness != 0 {
			zealots[k]--
		}
	}
	if len(h.opinion) != h.Graph.Len() {
		return breaks(c, "it has %d nodes, and the graph %d", len(h.opinion), h.Graph.Len())
	}
	for k, missing := range zealots {
		if missing != 0 && k.stubbornness != 0 {
			return breaks(c, "its zealots are not those of the spec")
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
			want := engine.Conversion{T: in.At, Opinion: 1, Cause: "convert", Twin: engine.None}
			if !c.inRun(h.run) {
				return breaks(c, "the intervention at %g lacks rows", in.At)
			}
			col := c.Columns
			got := engine.Conversion{T: col[1].F64[c.row], Node: col[2].I32[c.row], Opinion: col[3].I32[c.row], Cause: col[4].Text[c.row], Twin: col[5].I32[c.row]}
			if want.Node = got.Node; i >= in.Count {
				want.Opinion, want.Cause = 0, "backfire"
			} else if in.Add {
				want.Node, want.Cause, want.Twin = int32(len(h.opinion)), "add", min(max(got.Twin, 0), int32(h.Graph.Len()-1))
				h.opinion, h.fixed = append(h.opinion, engine.None), append(h.fixed, false)
			}
			if _, twice := h.pending[got.Node]; got != want || twice || uint(got.Node) >= uint(len(h.opinion)) || h.fixed[got.Node] {
				return breaks(c, "node %d is not made a zealot as the spec's intervention at %g says", got.Node, in.At)
			}
			h.made, h.pending[got.Node] = append(h.made, got), got
			c.row++
		}
	}
	if c.inRun(h.run) {
		return breaks(c, "it has more rows than the spec's interventions make")
	}
	return nil
}

// reach fixes the zealots that were made before time t.
func (h *history) reach(t float64) *breach {
	for ; len(h.made) > 0 && h.made[0].T < t; h.made = h.made[1:] {
		if c := h.made[0]; h.opinion[c.Node] != c.Opinion {
			return breaks(h.events, "node %d becomes a zealot at %g, and no event gives it that opinion", c.Node, c.T)
		}
		h.fixed[h.made[0].Node] = true
	}
	return nil
}

func (h *history) apply(c *cursor, t float64) (problem string) {
	col, i := c.Columns, c.row
	node, source, previous, opinion := col[3].I32[i], col[4].I32[i], col[5].I32[i], col[6].I32[i]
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
	case h.fixed[node]:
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
	if h.counts[opinion]++; int(col[7].I32[i]) != h.counts[1] {
		return fmt.Sprintf("n1 is %d, and %d nodes hold opinion 1", col[7].I32[i], h.counts[1])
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
		if source = h.pending[source].Twin; source == node {
			return true
		}
	}
	return h.Graph.Influences(int(source), int(node))
}
