package discrete

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// readInterventions checks that a run's rows of the table interventions follow the schedule. Whether each finds its node as
// it should shows when the events reach it.
func (h *history) readInterventions() error {
	c := h.rows.Interventions
	nodes := int32(h.Graph.Len())
	firstMade := map[int]int{} // for each campaign, the position of its first row
	for _, turn := range h.schedule {
		if turn.Temporary {
			firstMade[turn.Intervention] = len(h.pending)
		}
		for i := range turn.Count {
			beginsATime := len(h.pending) == 0 || h.pending[len(h.pending)-1].T < turn.At
			if !c.InRun(h.run) && h.StopAtConsensus && beginsATime {
				h.skippedFrom = turn.At
				return nil
			}
			if !c.InRun(h.run) {
				return playback.Breaks(c.Cursor, "the intervention at %g lacks rows", turn.At)
			}
			h.interventionsFile = c.Path
			got := playback.ConversionAt(&c.Rows, c.Row)
			want := engine.Conversion{
				T: turn.At, Node: got.Node, Opinion: int32(turn.Opinion), Cause: turn.Cause, Twin: engine.None, Stubbornness: turn.Stubbornness,
			}
			switch turn.Cause {
			case engine.Add:
				want.Node = nodes
				want.Twin = min(max(got.Twin, 0), int32(h.Graph.Len()-1))
				nodes++
			case engine.Release:
				want.Node = h.pending[firstMade[turn.Intervention]+i].Node
				want.Opinion = got.Opinion
			}
			if got != want || got.Node < 0 || got.Node >= nodes {
				return h.breaksIntervention(want)
			}
			h.pending = append(h.pending, got)
			c.Row++
		}
	}
	if c.InRun(h.run) {
		return playback.Breaks(c.Cursor, "it has more rows than the spec's interventions make")
	}
	return nil
}

func (h *history) breaksIntervention(c engine.Conversion) error {
	what := "made a zealot"
	if c.Cause == engine.Release {
		what = "released"
	}
	return &playback.Breach{Path: h.interventionsFile, Rule: fmt.Sprintf("node %d is not %s as the spec's intervention at %g says", c.Node, what, c.T)}
}

// changes reports whether a conversion needs an event, if it comes next.
func (h *history) changes(c engine.Conversion) bool {
	return c.Cause == engine.Add || (c.Cause != engine.Release && h.opinion[c.Node] != c.Opinion)
}

// nextChange returns the position of the first conversion at time t that needs an event, or -1.
func (h *history) nextChange(t float64) int {
	i := slices.IndexFunc(h.pending, func(c engine.Conversion) bool { return c.T != t || h.changes(c) })
	if i < 0 || h.pending[i].T != t {
		return -1
	}
	return i
}

// reach carries out the conversions before time t. Those that need an event have been carried out with it.
func (h *history) reach(t float64) error {
	for len(h.pending) > 0 && h.pending[0].T < t {
		if c := h.pending[0]; h.changes(c) {
			return playback.Breaks(h.rows.Events.Cursor, "node %d becomes a zealot at %g, and no event gives it that opinion", c.Node, c.T)
		}
		if err := h.convert(); err != nil {
			return err
		}
	}
	return nil
}

// force reports whether an event is the work of an intervention. If so, it carries out the conversions up to the event's own.
func (h *history) force(t float64, node, source, opinion int32) (forced bool, _ error) {
	if source != engine.None {
		return false, nil
	}
	next := h.nextChange(t)
	if next < 0 || h.pending[next].Node != node || h.pending[next].Opinion != opinion {
		return false, nil
	}
	for range next + 1 {
		if err := h.convert(); err != nil {
			return false, err
		}
	}
	return true, nil
}

// convert carries out the next conversion, all but its change of opinion.
func (h *history) convert() error {
	c := h.pending[0]
	h.pending = h.pending[1:]
	switch {
	case c.Cause == engine.Add:
		h.opinion = append(h.opinion, engine.None)
		h.stubbornness = append(h.stubbornness, 0)
		h.network.Add(c.Twin)
	case c.Cause == engine.Release && h.opinion[c.Node] != c.Opinion, c.Cause != engine.Release && h.stubbornness[c.Node] > 0:
		return h.breaksIntervention(c)
	}
	h.stubbornness[c.Node] = c.Stubbornness
	return nil
}
