package discrete

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

func (h *history) checkSummary(n1Start int, events int64) error {
	c := h.rows.Runs
	if !c.InRun(h.run) {
		return playback.Breaks(c.Cursor, "the run is missing")
	}
	runs, i := &c.Rows, c.Row
	sameN1 := int(runs.N1Start[i]) == n1Start && int(runs.N1End[i]) == h.counts[1]
	if !sameN1 || runs.Events[i] != events || !audit.SameDouble(runs.ConsensusTime[i], h.consensus) {
		return playback.Breaks(c.Cursor, "its history gives n1_start %d, n1_end %d, %d events and consensus_time %g, and the row says otherwise",
			n1Start, h.counts[1], events, h.consensus)
	}
	if runs.LastChange != nil && (runs.ConsensusOpinion[i] != h.winner || !audit.SameDouble(runs.LastChange[i], h.lastChange)) {
		return playback.Breaks(c.Cursor, "its history gives consensus_opinion %d and last_change %g, and the row says otherwise", h.winner, h.lastChange)
	}
	return h.closeSummary()
}

// closeSummary checks what the run's row says that does not follow from its events, and passes it.
func (h *history) closeSummary() error {
	c := h.rows.Runs
	switch {
	case c.Rows.Draw != nil && int(c.Rows.Draw[c.Row]) != h.draw:
		return playback.Breaks(c.Cursor, "its draw should be %d", h.draw)
	case c.Rows.SettledTime != nil && !math.IsNaN(c.Rows.SettledTime[c.Row]):
		return playback.Breaks(c.Cursor, "it has a settled_time, which only continuous opinions have")
	case !math.IsNaN(h.skippedFrom) && !(c.Rows.ConsensusTime[c.Row] <= h.skippedFrom):
		return playback.Breaks(h.rows.Interventions.Cursor, "the intervention at %g lacks rows", h.skippedFrom)
	}
	c.Row++
	if c.InRun(h.run) {
		return playback.Breaks(c.Cursor, "the run is listed twice")
	}
	return nil
}

// checkWithoutEvents checks a run that has not kept its events: its interventions, and that its row of runs fits together.
func (h *history) checkWithoutEvents() error {
	for _, c := range []*cursor.Cursor{h.rows.Events.Cursor, h.rows.Initial.Cursor, h.rows.Rewirings.Cursor} {
		if c.InRun(h.run) {
			return playback.Breaks(c, "it has rows of a run that record.events does not keep")
		}
	}
	if err := h.readInterventions(); err != nil {
		return err
	}
	if !h.rows.Runs.InRun(h.run) {
		return playback.Breaks(h.rows.Runs.Cursor, "the run is missing")
	}
	if broken := h.brokenBySummary(); broken != "" {
		return playback.Breaks(h.rows.Runs.Cursor, "%s", broken)
	}
	return h.closeSummary()
}

// brokenBySummary returns the rule that the run's row breaks by itself, or "".
func (h *history) brokenBySummary() string {
	runs, i := &h.rows.Runs.Rows, h.rows.Runs.Row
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
