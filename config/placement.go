package config

import (
	"fmt"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// claim is a placement of zealots, as a group or an intervention makes it.
type claim struct {
	engine.Placement
	count, opinion int
	nominal        bool // stubbornness 0: the nodes stay free
}

func (m *model) readPlacement(v *value, opinion int) (p engine.Placement) {
	if where := v.get("where"); where != nil {
		p.Among = m.nodes.where(where)
	}
	switch place := v.get("place").word("random", "random", "highest_degree", "lowest_degree", "optimal"); place {
	case "optimal":
		if m.Rule != "voter" {
			v.get("place").fail("optimal placement needs the voter rule, whose means are exact; use highest_degree")
		}
		p.Choose = m.optimal(opinion, len(m.claims))
	case "highest_degree", "lowest_degree":
		p.Among, p.InOrder = m.Graph.ByDegree(p.Among, place == "highest_degree"), true
	}
	return p
}

// claim checks that a placement finds enough free nodes in every run, however the earlier ones fall.
func (m *model) claim(v *value, c claim) {
	if c.count == 0 {
		return
	}
	m.chosen = m.chosen || c.Among != nil || c.Choose != nil
	if c.Among != nil && len(c.Among) < m.Graph.Len() {
		held, settled := m.fixedZealots(false)
		open := map[int32]bool{}
		for _, node := range c.Among {
			if held[node] == engine.None {
				open[node] = true
			} else if v.get("nodes") != nil {
				v.get("nodes").fail("node %q is in two groups of zealots; remove it from one", m.Graph.Name(int(node)))
			}
		}
		sure := len(open)
		for _, earlier := range m.claims[settled:] {
			overlap := len(open)
			if earlier.Among != nil {
				overlap = len(slices.DeleteFunc(slices.Clone(earlier.Among), func(node int32) bool { return !open[node] }))
			}
			sure -= min(overlap, earlier.count)
		}
		if sure < c.count {
			v.fail("%d zealots are wanted, and of the %d nodes that match only %d are sure to be free; lower the count, or put this group first",
				c.count, len(c.Among), max(sure, 0))
		}
	}
	m.claims = append(m.claims, c)
}

// fixedZealots places the claims that fall the same way in every run, up to the first that does not, and returns how
// many those are. Optimal placements are costly, and count as fixed only if choose is set.
func (m *model) fixedZealots(choose bool) (held []int8, settled int) {
	held = slices.Repeat([]int8{engine.None}, m.Graph.Len())
	for _, c := range m.claims {
		free := theory.Setting{Held: held}.FreeNodes()
		if c.Among != nil {
			free = slices.DeleteFunc(slices.Clone(c.Among), func(v int32) bool { return held[v] != engine.None })
		}
		switch {
		case c.nominal && (choose || len(free) != c.count):
			return held, settled
		case c.Choose != nil && choose && !m.added:
			free = c.Choose(m.Graph, held, free, c.count)
		case !c.InOrder && len(free) != c.count:
			return held, settled
		}
		for _, v := range free[:c.count] {
			held[v] = int8(c.opinion)
		}
		settled++
	}
	return held, settled
}

func (m *model) surelyZealots() func(v int) bool {
	held, _ := m.fixedZealots(false)
	return func(v int) bool { return held[v] != engine.None }
}

// choiceCache remembers the last optimal choice of each placement, which serves every run if the zealots before it
// are fixed.
type choiceCache struct {
	mutex sync.Mutex
	last  map[int]choice
}

type choice struct {
	graph *graph.Graph
	held  []int8
	nodes []int32
}

func (m *model) optimal(opinion, id int) func(*graph.Graph, []int8, []int32, int) []int32 {
	cache, opinions, noise := &m.scenario.choices, m.Opinions, m.Noise
	return func(g *graph.Graph, held []int8, candidates []int32, count int) []int32 {
		cache.mutex.Lock()
		defer cache.mutex.Unlock()
		if last := cache.last[id]; last.graph == g && slices.Equal(last.held, held) {
			return last.nodes
		}
		// The theory speaks of opinion 1, so this group's opinion takes that part.
		setting := theory.Setting{Graph: g, Held: slices.Clone(held), Opinions: opinions, Noise: noise, Start: 1 / float64(opinions)}
		for v, own := range held {
			if int(own) == opinion {
				setting.Held[v] = 1
			} else if own != engine.None {
				setting.Held[v] = 0
			}
		}
		greedy, nodes := theory.NewGreedy(setting, candidates), make([]int32, count)
		for i := range nodes {
			var err error
			if nodes[i], err = greedy.Next(); err != nil {
				panic(fault{fmt.Errorf("place: optimal: %w", err)})
			}
		}
		if cache.last == nil {
			cache.last = map[int]choice{}
		}
		cache.last[id] = choice{g, slices.Clone(held), nodes}
		return nodes
	}
}
