package observe

import (
	"maps"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Groups follows the holders of each opinion among the nodes with each value of an attribute. An added node has its twin's.
type Groups struct {
	Values   []string // in ascending order; "" is for the nodes that have none
	Opinions int

	members int
	groupOf []int32 // for each node that is there
	counts  []int32 // by group, and then by opinion
}

// NewGroups takes the key of an attribute, or "" for one group of all nodes.
func NewGroups(g *graph.Graph, attribute string, opinions int) *Groups {
	numbers := map[string]int32{}
	for v := range g.Len() {
		value, _ := g.Attribute(v, attribute)
		numbers[value] = 0
	}
	groups := &Groups{Values: slices.Sorted(maps.Keys(numbers)), Opinions: opinions, members: g.Len(), groupOf: make([]int32, g.Len())}
	for number, value := range groups.Values {
		numbers[value] = int32(number)
	}
	for v := range groups.groupOf {
		value, _ := g.Attribute(v, attribute)
		groups.groupOf[v] = numbers[value]
	}
	groups.counts = make([]int32, groups.Cells())
	return groups
}

// Cells returns how many counts a sample has.
func (g *Groups) Cells() int { return len(g.Values) * g.Opinions }

func (g *Groups) start(opinions []int8) {
	clear(g.counts)
	g.groupOf = g.groupOf[:g.members]
	for v, group := range g.groupOf {
		g.counts[int(group)*g.Opinions+int(opinions[v])]++
	}
}

func (g *Groups) play(c *playback.Changes) {
	for _, made := range c.Conversions {
		if made.Cause == engine.Add {
			g.groupOf = append(g.groupOf, g.groupOf[made.Twin])
		}
	}
	for i, v := range c.Events.Node {
		counts := g.counts[int(g.groupOf[v])*g.Opinions:]
		if previous := c.Events.Previous[i]; previous != engine.None {
			counts[previous]--
		}
		counts[c.Events.Opinion[i]]++
	}
}
