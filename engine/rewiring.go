package engine

import (
	"errors"
	"fmt"
	"slices"
)

// Rewiring lets the network change with the opinions, as in Holme and Newman (2006) and Durrett and others (2012). A node that
// draws a neighbour who disagrees may drop that edge in place of copying. It then links to a node that is neither itself nor a
// neighbour, if there is one. Zealots do so too.
type Rewiring struct {
	P      float64 // the chance that it rewires
	ToSame bool    // it draws the new neighbour among those who hold its own opinion, and else among all
}

// Rewirings holds changes of the network as columns of equal length.
type Rewirings struct {
	Seq                  []int64 // how many events the run has had before it
	T                    []float64
	Node, Dropped, Added []int32
}

func (r *Rewirings) reset() {
	*r = Rewirings{Seq: r.Seq[:0], T: r.T[:0], Node: r.Node[:0], Dropped: r.Dropped[:0], Added: r.Added[:0]}
}

func (r *Rewirings) add(seq int64, t float64, node, dropped, added int32) {
	r.Seq = append(r.Seq, seq)
	r.T = append(r.T, t)
	r.Node = append(r.Node, node)
	r.Dropped = append(r.Dropped, dropped)
	r.Added = append(r.Added, added)
}

// CheckRewiring returns what keeps m's network from being rewired, as a clause and its remedy, or nil.
func (m Model) CheckRewiring() error {
	m = m.withDefaults()
	_, _, weights := m.Graph.Adjacency()
	chooses := func(p Placement) bool { return p.Choose != nil }
	switch {
	case m.Rule != "voter":
		return fmt.Errorf("the rule is %s, and rewiring needs the one neighbour that the voter rule draws; remove one of the two", m.Rule)
	case m.Update != NodeUpdate || m.Activity != nil:
		return errors.New("rewiring needs all nodes to ring at one rate; remove update and activity")
	case m.Graph.IsComplete():
		return errors.New("in a complete graph nobody is left to link to; use a sparser graph, such as erdos_renyi")
	case m.Graph.Directed():
		return errors.New("the graph is directed, and a rewired edge has no direction; make the graph undirected")
	case slices.ContainsFunc(weights, func(w float64) bool { return w != weights[0] }):
		return errors.New("the graph has weights, and a rewired edge has none; read it with `weights: false`")
	case slices.ContainsFunc(m.Interventions, func(in Intervention) bool { return in.Add }):
		return errors.New("an intervention adds outsiders, whose edges have a direction; let it convert members")
	case slices.ContainsFunc(m.Interventions, func(in Intervention) bool { return chooses(in.Place) }),
		slices.ContainsFunc(m.Zealots, func(g Group) bool { return chooses(g.Place) }):
		return errors.New("optimal zealots are known only for a fixed network; place them by degree, PageRank or an attribute")
	}
	return nil
}

func (m Model) validateRewiring() error {
	if m.Rewiring == nil {
		return nil
	}
	if !isChance(m.Rewiring.P) {
		return fmt.Errorf("the model's Rewiring has the P %g; make it from 0 to 1", m.Rewiring.P)
	}
	if err := m.CheckRewiring(); err != nil {
		return fmt.Errorf("the model's Rewiring: %w", err)
	}
	return nil
}
