package queries

import (
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// whyNull explains each of the named queries that are read and have no value for a scenario. Their .sql files decide that.
func (s *Session) whyNull(c dataset.Scenario, read names) (notes []string) {
	if read["magnetisation"] {
		if reason := whyNoMagnetisation(c); reason != "" {
			notes = append(notes, "magnetisation is null, as "+reason)
		}
	}
	for _, name := range []string{"node_means", "influence"} {
		if read[name] && s.isRedrawn(c) {
			notes = append(notes, name+" is null, as every run has a graph of its own, and so other nodes; "+
				"remove `redraw`, or join events to nodes by `draw`, as the manual's recipe does")
		}
	}
	return notes
}

func whyNoMagnetisation(c dataset.Scenario) string {
	addsAfter := func(t float64) bool {
		return slices.ContainsFunc(c.About.Interventions, func(in config.Intervention) bool {
			return in.Mode == "add" && in.Count > 0 && in.At > t
		})
	}
	switch {
	case c.About.Opinions != 2:
		return "N1 does not measure the order among more than two opinions; ask for shares or active_links"
	case c.About.UntilConsensus && addsAfter(-1):
		return "a run may end before its outsiders arrive, and so has no one number of nodes"
	case addsAfter(c.Window[0]):
		return "outsiders arrive after the window has opened; open it once they are there"
	}
	return ""
}

// isRedrawn reports whether the runs that have kept their events have different graphs.
func (s *Session) isRedrawn(c dataset.Scenario) bool {
	for batch, err := range s.dataset.Rows(table.Runs, c.Name) {
		if err != nil {
			return false // the query reads the same table, and reports it
		}
		runs := table.RunsOf(batch)
		for i, draw := range runs.Draw {
			if draw > 0 && c.About.Keeps(int(runs.Run[i])) {
				return true
			}
		}
	}
	return false
}
