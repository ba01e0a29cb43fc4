package scenario

import (
	"fmt"
	"slices"
	"sync"
	"weak"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// Choosers holds a scenario's optimal placements, so that their costly choices outlive each model that is built of it.
// The zero value is ready, and goroutines may share it.
type Choosers struct {
	byPosition sync.Map // *chooser, by the placement's position among the groups and then the interventions
	aims       sync.Map // the search for each target, by the intervention's position
}

func (c *Choosers) at(position, opinion int, m engine.Model) *chooser {
	found, _ := c.byPosition.LoadOrStore(position, &chooser{opinion: opinion, opinions: m.Opinions, noise: m.Noise, update: m.Update})
	return found.(*chooser)
}

// Any reports whether the scenario has an optimal placement.
func (c *Choosers) Any() bool {
	for range c.byPosition.Range {
		return true
	}
	return false
}

// chooser is one optimal placement. It remembers its last choice, which serves every run if the zealots before it are
// fixed.
type chooser struct {
	opinion, opinions int
	noise             float64
	update            engine.Update

	mutex sync.Mutex
	graph weak.Pointer[graph.Graph] // a sweep's graphs must be free to leave the memory
	held  []int8
	nodes []int32
	err   error
}

// choose is engine.Placement.Choose. It returns no node if the equations cannot be solved, and failure then says so.
func (c *chooser) choose(g *graph.Graph, held []int8, candidates []int32, count int) []int32 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.graph.Value() == g && slices.Equal(c.held, held) {
		return c.nodes
	}
	nodes, err := c.search(g, held, candidates, count)
	if err != nil {
		c.err = fmt.Errorf("place: optimal: %w", err)
	}
	c.graph = weak.Make(g)
	c.held = slices.Clone(held)
	c.nodes = nodes
	return nodes
}

func (c *chooser) failure() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.err
}

func (c *chooser) search(g *graph.Graph, held []int8, candidates []int32, count int) ([]int32, error) {
	// The theory speaks of opinion 1, so this group's opinion takes that part.
	setting := theory.Setting{
		Graph: g, Held: slices.Clone(held), Opinions: c.opinions, Noise: c.noise, Update: c.update, Start: 1 / float64(c.opinions),
	}
	for v, opinion := range held {
		if int(opinion) == c.opinion {
			setting.Held[v] = 1
		} else if opinion != engine.None {
			setting.Held[v] = 0
		}
	}

	greedy := theory.NewGreedy(setting, candidates)
	var nodes []int32
	for range count {
		node, err := greedy.Next()
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return nodes, nil
}
