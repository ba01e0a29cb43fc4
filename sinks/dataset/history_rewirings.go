package dataset

import "fmt"

// playRewirings checks and applies those that come just before the event with a seq.
func (h *history) playRewirings(seq int64) *breach {
	for c := h.rewirings; c.inRun(h.run) && c.rows.Seq[c.row] == seq; c.row++ {
		if b := h.moveOn(c.cursor, seq, c.rows.T[c.row]); b != nil {
			return b
		}
		if broken := h.rewire(c.rows.Node[c.row], c.rows.Dropped[c.row], c.rows.Added[c.row]); broken != "" {
			return c.breaks("seq %d, at time %g: %s", seq, h.now, broken)
		}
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
	case h.edges.Find(node, dropped) < 0:
		return fmt.Sprintf("node %d drops %d, which is no neighbour", node, dropped)
	case h.opinion[dropped] == h.opinion[node]:
		return fmt.Sprintf("node %d drops %d, which agrees with it", node, dropped)
	case h.Rewiring.ToSame && h.opinion[added] != h.opinion[node]:
		return fmt.Sprintf("node %d links to %d, which holds another opinion", node, added)
	case !h.edges.Rewire(node, dropped, added):
		return fmt.Sprintf("node %d links to %d, which is itself or a neighbour already", node, added)
	}
	return ""
}
