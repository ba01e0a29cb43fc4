package main

import (
	"context"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/output"
)

func (p *predictor) printZealots(_ context.Context, out *output.Writer, s *config.Scenario) error {
	m, err := s.Model()
	if err != nil || p.lacksRows(s, "followers", whyNoNodes(s)) {
		return err
	}
	zealots, note, err := theory.ZealotsOf(m)
	if err != nil || p.lacksRows(s, "followers", note) {
		return err
	}

	others := float64(m.Graph.Len())
	for _, z := range zealots {
		others -= z.Followers
		_ = out.Row(s.Name, int(z.Node), m.Graph.Name(int(z.Node)), z.Opinion, z.Followers) // Close reports a failure
	}
	if others > 1e-6*float64(m.Graph.Len()) {
		p.notes.add(s.Name, "%.4g nodes follow no zealot, as their opinions come from noise or from the start", others)
	}
	return nil
}

func (p *predictor) printEdges(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	m, err := s.Model()
	if err != nil || p.lacksRows(s, "discords", whyNoNodes(s)) {
		return err
	}
	edges, note, err := theory.EdgesOf(ctx, m)
	if err != nil || p.lacksRows(s, "discords", note) {
		return err
	}
	for _, e := range edges {
		_ = out.Row(s.Name, m.Graph.Name(int(e.Source)), m.Graph.Name(int(e.Target)), zeroIfTiny(e.Discord, 1)) // likewise
	}
	return nil
}

func whyNoNodes(s *config.Scenario) string {
	if s.Network.Redrawn {
		return theory.Redrawn.String()
	}
	return ""
}

// lacksRows reports whether there is a reason why a scenario has none, and notes that.
func (p *predictor) lacksRows(s *config.Scenario, what, reason string) bool {
	if reason != "" {
		p.notes.add(s.Name, "it has no rows: the %s are not known exactly, as %s", what, reason)
	}
	return reason != ""
}
