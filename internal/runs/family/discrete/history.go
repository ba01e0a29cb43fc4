package discrete

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// history checks one run's rows against the rules of the model, without its random numbers.
type history struct {
	engine.Model
	rows      playback.TaskRows
	run, draw int

	schedule     []engine.Turn
	alwaysCopies bool
	network      *playback.Network
	witness      *contact.Witness // nil without contacts

	opinion           []int32 // of the nodes that are there so far
	stubbornness      []float64
	counts            [engine.MaxOpinions]int
	pending           []engine.Conversion // the rows of the table interventions that are still to come
	interventionsFile string              // where the last of them stands
	skippedFrom       float64             // the time of the first intervention that has no rows; NaN if all have
	now, lastChange   float64
	consensus         float64
	winner            int32
}

func (h *history) check() error {
	if err := h.readInitial(); err != nil {
		return err
	}
	n1Start := h.counts[1]
	if err := h.readInterventions(); err != nil {
		return err
	}
	events, err := h.playChanges()
	if err != nil {
		return err
	}
	return h.checkSummary(n1Start, events)
}

// playChanges checks and applies the run's events and rewirings, and returns how many events it has.
func (h *history) playChanges() (events int64, _ error) {
	for source := playback.NewStored(h.rows, h.run, nil); !source.Ended(); {
		changes, err := source.Next(math.Inf(1))
		if err != nil {
			return 0, err
		}
		for kind, i := range changes.All() {
			if kind == playback.Rewiring {
				err = h.playRewiring(&changes.Rewirings, i)
			} else {
				err = h.playEvent(&changes.Events, i, events)
				events++
			}
			if err != nil {
				return 0, err
			}
		}
	}
	return events, h.reach(math.Inf(1))
}

func (h *history) playRewiring(r *engine.Rewirings, i int) error {
	stored := h.rows.Rewirings.Cursor
	if err := h.moveOn(stored, r.Seq[i], r.T[i]); err != nil {
		return err
	}
	if broken := h.rewire(r.Node[i], r.Dropped[i], r.Added[i]); broken != "" {
		return playback.Breaks(stored, "seq %d, at time %g: %s", r.Seq[i], h.now, broken)
	}
	return nil
}

// rewire applies a rewiring, or returns the rule that it breaks.
func (h *history) rewire(node, dropped, added int32) string {
	switch {
	case h.Rewiring == nil || h.Rewiring.P == 0:
		return "the scenario has no rewiring"
	case max(uint(node), uint(dropped), uint(added)) >= uint(len(h.opinion)):
		return "the rewiring names a node that does not exist"
	case !h.network.Hears(node, dropped):
		return fmt.Sprintf("node %d drops %d, which is no neighbour", node, dropped)
	case h.opinion[dropped] == h.opinion[node]:
		return fmt.Sprintf("node %d drops %d, which agrees with it", node, dropped)
	case h.Rewiring.ToSame && h.opinion[added] != h.opinion[node]:
		return fmt.Sprintf("node %d links to %d, which holds another opinion", node, added)
	case !h.network.Rewire(node, dropped, added):
		return fmt.Sprintf("node %d links to %d, which is itself or a neighbour already", node, added)
	}
	return ""
}

// moveOn checks the time of a change in the cursor's table, and takes the run there.
func (h *history) moveOn(c *cursor.Cursor, seq int64, t float64) error {
	if !(t >= h.now && t <= h.Until) {
		return playback.Breaks(c, "seq %d: the time goes from %g to %g", seq, h.now, t)
	}
	if h.StopAtConsensus && !math.IsNaN(h.consensus) {
		return playback.Breaks(c, "seq %d comes after the consensus, at which the run should end", seq)
	}
	h.now, h.lastChange = t, t
	return h.reach(t)
}

func (h *history) readInitial() error {
	type kind struct {
		opinion      int32
		stubbornness float64
	}
	zealots, c := map[kind]int{}, h.rows.Initial
	for _, g := range h.Zealots {
		zealots[kind{int32(g.Opinion), g.Stubbornness}] += g.Count
	}
	for ; c.InRun(h.run); c.Row++ {
		node := c.Rows.Node[c.Row]
		k := kind{c.Rows.Opinion[c.Row], c.Rows.Stubbornness[c.Row]}
		if int(node) != len(h.opinion) || int(node) >= h.Graph.Len() || uint(k.opinion) >= uint(h.Opinions) {
			return playback.Breaks(c.Cursor, "node %d is out of place, or has no valid opinion", node)
		}
		h.opinion = append(h.opinion, k.opinion)
		h.stubbornness = append(h.stubbornness, k.stubbornness)
		h.counts[k.opinion]++
		if k.stubbornness != 0 {
			zealots[k]--
		}
	}
	if len(h.opinion) != h.Graph.Len() {
		return playback.Breaks(c.Cursor, "it has %d nodes, and the graph %d", len(h.opinion), h.Graph.Len())
	}
	for k, missing := range zealots {
		if missing != 0 && k.stubbornness != 0 {
			return playback.Breaks(c.Cursor, "its zealots are not those of the spec")
		}
	}
	h.noteConsensus(0)
	return nil
}

// playEvent checks one event and applies it. Where it shares its time with an intervention, it either comes before all of that
// or is its work. That of an instant comes after it.
func (h *history) playEvent(events *engine.Events, i int, seq int64) error {
	t, node, source := events.T[i], events.Node[i], events.Source[i]
	previous, opinion := events.Previous[i], events.Opinion[i]
	if err := h.moveOn(h.rows.Events.Cursor, seq, t); err != nil {
		return err
	}

	forced, err := h.force(t, node, source, opinion)
	if err == nil && !forced && h.hasInstants() {
		err = h.reach(math.Nextafter(t, math.Inf(1)))
	}
	if err != nil {
		return err
	}
	broken := h.brokenBy(node, source, previous, opinion, forced)
	if broken == "" && !forced && h.needsContact(source) && !h.witness.Confirms(t, node, source) {
		broken = fmt.Sprintf("node %d changes at time %v, and has no such contact then", node, t)
	}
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
		return playback.Breaks(h.rows.Events.Cursor, "seq %d: %s", seq, broken)
	}

	// An intervention takes no time, so it is judged by its outcome.
	if h.counts[opinion] == len(h.opinion) && !(forced && h.nextChange(t) >= 0) {
		h.noteConsensus(t)
	}
	return nil
}

func (h *history) hasInstants() bool { return h.Contacts != nil && !h.Contacts.List.HasSpells() }

// needsContact reports whether an event cannot have come without one. Under spells, noise and a formula can change a node that
// hears nobody.
func (h *history) needsContact(source int32) bool {
	return h.Contacts != nil && (h.hasInstants() || source != engine.None || (h.Noise == 0 && h.Rate == nil))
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
	case !h.network.Hears(node, source):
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
