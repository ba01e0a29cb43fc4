package dataset

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
)

// checkWithoutEvents checks a run that has not kept its events: its interventions, and that its row of runs fits together.
func (h *history) checkWithoutEvents() *breach {
	for _, c := range []*cursor{h.events.cursor, h.initial.cursor, h.rewirings.cursor} {
		if c.inRun(h.run) {
			return c.breaks("it has rows of a run that record.events does not keep")
		}
	}
	if b := h.readInterventions(); b != nil {
		return b
	}
	if !h.runs.inRun(h.run) {
		return h.runs.breaks("the run is missing")
	}
	if broken := h.brokenBySummary(); broken != "" {
		return h.runs.breaks("%s", broken)
	}
	return h.closeSummary()
}

// brokenBySummary returns the rule that the run's row breaks by itself, or "".
func (h *history) brokenBySummary() string {
	runs, i := &h.runs.rows, h.runs.row
	start, end, events := int64(runs.N1Start[i]), int64(runs.N1End[i]), runs.Events[i]
	consensus, winner, lastChange := runs.ConsensusTime[i], runs.ConsensusOpinion[i], runs.LastChange[i]

	members := int64(h.Graph.Len())
	nodes := members
	for _, made := range h.pending {
		if made.Cause == engine.Add {
			nodes++
		}
	}
	endOfConsensus := int64(0)
	if winner == 1 {
		endOfConsensus = nodes
	}

	switch {
	case start < 0 || start > members || end < 0 || end > nodes || events < max(end-start, start-end):
		return "its n1_start, n1_end and number of events do not fit together"
	case lastChange < 0 || lastChange > h.Until:
		return "its last_change lies outside the run"
	case math.IsNaN(lastChange) && events > 0, !math.IsNaN(lastChange) && events == 0 && h.Rewiring == nil:
		return "its last_change does not fit its number of events"
	case math.IsNaN(consensus) != (winner == engine.None) || winner < engine.None || int(winner) >= h.Opinions:
		return "it must have both a consensus_time and a valid consensus_opinion, or neither"
	case consensus < 0 || (consensus > 0 && !(consensus <= lastChange)):
		return "its consensus_time lies outside the time in which it changes"
	case math.IsNaN(consensus) && end == nodes:
		return "all its nodes end at opinion 1, and it has no consensus"
	case h.StopAtConsensus && !math.IsNaN(consensus) && (end != endOfConsensus || lastChange > consensus):
		return "it does not end at its consensus"
	}
	return ""
}
