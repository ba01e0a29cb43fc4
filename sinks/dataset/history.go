package dataset

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
)

// history checks one run's rows against the rules of the model, without its random numbers.
type history struct {
	engine.Model
	taskRows
	run, draw int

	schedule     []engine.Turn
	alwaysCopies bool
	edges        *edgeset.Set // the network as it now stands; nil unless it is rewired

	opinion           []int32 // of the nodes that are there so far
	stubbornness      []float64
	counts            [engine.MaxOpinions]int
	twins             []int32             // of the nodes that have been added
	pending           []engine.Conversion // the rows of the table interventions that are still to come
	interventionsFile string              // where the last of them stands
	skippedFrom       float64             // the time of the first intervention that has no rows; NaN if all have
	now, lastChange   float64
	consensus         float64
	winner            int32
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
	rows, schedule := v.taskRows(s.Name, task), model.Schedule()
	var edges *edgeset.Set
	for run := t.FirstRun; run < t.FirstRun+t.Runs; run++ {
		if s.Network.Redrawn && s.About.Keeps(run) {
			model, err = s.ModelOf(run)
			if err != nil {
				return err
			}
		}
		h := history{
			Model: model, taskRows: rows, run: run, schedule: schedule, alwaysCopies: model.AlwaysCopies(),
			consensus: math.NaN(), winner: engine.None, lastChange: math.NaN(), skippedFrom: math.NaN(),
		}
		if s.Network.Redrawn {
			h.draw = run
		}
		if s.About.Rewires && s.About.Keeps(run) {
			if edges == nil || s.Network.Redrawn {
				edges = observe.EdgesOf(model.Graph)
			}
			edges.Reset()
			h.edges = edges
		}
		check := h.check
		if !s.About.Keeps(run) {
			check = h.checkWithoutEvents
		}
		if b := check(); b != nil {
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
	rewired := h.rewirings.inRun(h.run)
	for c := h.events; c.inRun(h.run); c.row++ {
		seq, t := c.rows.Seq[c.row], c.rows.T[c.row]
		if seq != count {
			return 0, c.breaks("seq %d stands where %d should", seq, count)
		}
		if rewired {
			if b := h.playRewirings(seq); b != nil {
				return 0, b
			}
		}
		if b := h.moveOn(c.cursor, seq, t); b != nil {
			return 0, b
		}
		if b := h.play(&c.rows, c.row); b != nil {
			return 0, b
		}
		count++
	}
	if b := h.playRewirings(count); b != nil {
		return 0, b
	}
	if h.rewirings.inRun(h.run) {
		return 0, h.rewirings.breaks("seq %d is out of order, or past the run's %d events", h.rewirings.rows.Seq[h.rewirings.row], count)
	}
	return count, h.reach(math.Inf(1))
}

// moveOn checks the time of a change in the cursor's table, and takes the run there.
func (h *history) moveOn(c *cursor, seq int64, t float64) *breach {
	if !(t >= h.now && t <= h.Until) {
		return c.breaks("seq %d: the time goes from %g to %g", seq, h.now, t)
	}
	if h.StopAtConsensus && !math.IsNaN(h.consensus) {
		return c.breaks("seq %d comes after the consensus, at which the run should end", seq)
	}
	h.now, h.lastChange = t, t
	return h.reach(t)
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
	if runs.LastChange != nil && (runs.ConsensusOpinion[i] != h.winner || !sameDouble(runs.LastChange[i], h.lastChange)) {
		return c.breaks("its history gives consensus_opinion %d and last_change %g, and the row says otherwise", h.winner, h.lastChange)
	}
	return h.closeSummary()
}

// closeSummary checks what the run's row says that does not follow from its events, and passes it.
func (h *history) closeSummary() *breach {
	c := h.runs
	switch {
	case c.rows.Draw != nil && int(c.rows.Draw[c.row]) != h.draw:
		return c.breaks("its draw should be %d", h.draw)
	case !math.IsNaN(h.skippedFrom) && !(c.rows.ConsensusTime[c.row] <= h.skippedFrom):
		return h.interventions.breaks("the intervention at %g lacks rows", h.skippedFrom)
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
		h.stubbornness = append(h.stubbornness, k.stubbornness)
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
	h.noteConsensus(0)
	return nil
}

// play checks one event and applies it. Where it shares its time with an intervention, it either comes before all of that
// or is its work.
func (h *history) play(events *table.EventRows, i int) *breach {
	t, node, source := events.T[i], events.Node[i], events.Source[i]
	previous, opinion := events.Previous[i], events.Opinion[i]
	forced, b := h.force(t, node, source, opinion)
	if b != nil {
		return b
	}
	broken := h.brokenBy(node, source, previous, opinion, forced)
	if broken == "" {
		if previous != engine.None {
			h.counts[previous]--
		}
		h.opinion[node] = opinion
		h.counts[opinion]++
		if int(events.N1[i]) != h.counts[1] {
			broken = fmt.Sprintf("n1 is %d, and %d nodes hold opinion 1", events.N1[i], h.counts[1])
		}
	}
	if broken != "" {
		return h.events.breaks("seq %d: %s", events.Seq[i], broken)
	}

	// An intervention takes no time, so it is judged by its outcome.
	if h.counts[opinion] == len(h.opinion) && !(forced && h.nextChange(t) >= 0) {
		h.noteConsensus(t)
	}
	return nil
}

// brokenBy returns the rule that an event breaks, or "".
func (h *history) brokenBy(node, source, previous, opinion int32, forced bool) string {
	nodes := uint(len(h.opinion))
	switch {
	case uint(node) >= nodes || uint(source+1) > nodes || uint(opinion) >= uint(h.Opinions) || opinion == previous:
		return "the event has no valid node, source or change of opinion"
	case previous != h.opinion[node]:
		return fmt.Sprintf("previous is %d, and node %d held %d", previous, node, h.opinion[node])
	case forced:
	case h.stubbornness[node] == 1:
		return fmt.Sprintf("node %d is a zealot, and changes its opinion", node)
	case int(node) < len(h.Activity) && h.Activity[node] == 0:
		return fmt.Sprintf("node %d has an activity of 0, and changes its opinion", node)
	case source == engine.None && h.alwaysCopies:
		return fmt.Sprintf("node %d changes without a source or an intervention", node)
	case source == engine.None:
	case h.Rewiring != nil && h.Rewiring.P == 1:
		return fmt.Sprintf("node %d copies a neighbour, where it should always rewire", node)
	case h.opinion[source] != opinion:
		return fmt.Sprintf("the source %d did not hold opinion %d", source, opinion)
	case !h.hears(node, source):
		return fmt.Sprintf("the source %d is no neighbour of node %d", source, node)
	}
	return ""
}

func (h *history) noteConsensus(t float64) {
	if math.IsNaN(h.consensus) && h.counts[h.opinion[0]] == len(h.opinion) {
		h.consensus = t
		h.winner = h.opinion[0]
	}
}

func (h *history) hears(node, source int32) bool {
	members := int32(h.Graph.Len())
	switch {
	case h.edges != nil:
		return h.edges.Find(node, source) >= 0
	case h.Graph.IsComplete():
		return node != source
	case node >= members:
		return false
	case source >= members: // an added node has its twin's audience
		twin := h.twins[source-members]
		return twin == node || h.Graph.Influences(int(twin), int(node))
	}
	return h.Graph.Influences(int(source), int(node))
}
