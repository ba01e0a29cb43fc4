package viewer

import (
	"context"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/runs/family/continuous"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// network is the part of a run's network that the page draws. The nodes that are added later follow the named ones.
type network struct {
	Names    []string   `json:"names"`
	Nodes    []int32    `json:"nodes"`
	Edges    [][2]int32 `json:"edges"`
	Total    int        `json:"total"`
	Complete bool       `json:"complete"`
	Columns  int        `json:"columns"` // of a grid; else 0
	Notes    []string   `json:"notes"`
}

func (p *player) network() network {
	g := p.run.Network.Graph
	n := network{Nodes: p.view.Nodes, Total: g.Len(), Complete: g.IsComplete(), Columns: p.view.Columns}
	for _, node := range p.view.Nodes[:p.view.Members] {
		n.Names = append(n.Names, g.Name(int(node)))
	}
	var note string
	n.Edges, note = p.view.Edges(p.run)
	n.Notes = slices.DeleteFunc(append([]string{note, p.contacts.Note()}, p.view.Notes...), func(note string) bool { return note == "" })
	return n
}

// scene is the state of those nodes at one time. An opinion of -1 means that the node is not there yet.
type scene struct {
	T        float64    `json:"t"`
	N1       int        `json:"n1"`
	Mean     *float64   `json:"mean,omitzero"` // of continuous opinions, which the nodes below have in hundredths of their range
	Flashes  []flash    `json:"flashes"`
	Edges    [][2]int32 `json:"edges,omitzero"`    // if they are rewired
	Contacts [][2]int32 `json:"contacts,omitzero"` // of the moment

	Opinion []int  `json:"opinion,omitzero"`
	Zealot  []bool `json:"zealot,omitzero"`
	// Packed stands in for those two if it is asked for. It has two bytes a node: its opinion, and the one that it holds to or -1.
	Packed []byte `json:"packed,omitzero"`
}

// flash is one of the latest events.
type flash struct {
	Seq    int64 `json:"seq"`
	Source int   `json:"source"` // -1 if it is not shown
	Node   int   `json:"node"`
}

func (p *player) scene(ctx context.Context, t float64, packed bool) (*scene, error) {
	const mostFlashes = 60
	s := &scene{T: max(t, 0), Flashes: []flash{}}
	err := p.playTo(ctx, t, func(c *playback.Changes) error {
		for i, node := range c.Events.Node {
			if shown := p.view.Find(node); shown >= 0 {
				s.Flashes = append(s.Flashes, flash{Seq: c.Seq + int64(i), Source: p.view.Find(c.Events.Source[i]), Node: shown})
			}
		}
		s.Flashes = slices.Delete(s.Flashes, 0, max(len(s.Flashes)-mostFlashes, 0))
		return nil
	})
	if err != nil {
		return nil, err
	}

	r := p.run
	s.N1 = r.N1
	s.Contacts = p.contacts.At(t)
	if r.Position != nil {
		s.Mean = new(new(continuous.Gauge).MeasurePlayed(r).Mean)
	}
	if r.Scenario.About.Rewires {
		s.Edges, _ = p.view.Edges(r)
	}
	for _, node := range p.view.Nodes {
		if packed {
			s.Packed = append(s.Packed, byte(r.Opinion[node]), byte(r.Held[node]))
		} else {
			s.Opinion, s.Zealot = append(s.Opinion, int(r.Opinion[node])), append(s.Zealot, r.Held[node] != engine.None)
		}
	}
	return s, nil
}
