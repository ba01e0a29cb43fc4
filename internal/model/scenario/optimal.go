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

func (c *Choosers) at(position int) *chooser {
	found, _ := c.byPosition.LoadOrStore(position, new(chooser))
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
	mutex sync.Mutex
	graph weak.Pointer[graph.Graph] // a sweep's graphs must be free to leave the memory
	held  []int8
	nodes []int32
	err   error
}

// optimal returns the placement that `zealot control` would choose for zealots of an opinion. It goes by the graph as the run has
// it, unless judged is another than the model's.
func (b *builder) optimal(candidates []int32, opinion int, judged *graph.Graph) engine.Placement {
	c := b.choosers.at(len(b.Model.Zealots) + len(b.Model.Interventions))
	choose := func(g *graph.Graph, held []int8, free []int32, count int) []int32 {
		if judged != b.Model.Graph {
			g = judged
		}
		return c.choose(g, held, func() ([]int32, error) {
			setting, err := b.settingAt(g, held, opinion)
			if err != nil {
				return nil, err
			}
			return chooseGreedily(setting, free, count)
		})
	}
	return engine.Placement{Among: candidates, Choose: choose, Err: c.failure}
}

// settingAt is called once the model is whole, and so has its initial opinions.
func (b *builder) settingAt(g *graph.Graph, held []int8, opinion int) (theory.Setting, error) {
	if b.Continuous != nil {
		m := *b.Continuous
		if g == m.Cast.Graph.Original() {
			m.Cast.Graph = g
		}
		return theory.ContinuousSettingAt(m, held, m.Values[opinion])
	}
	setting := theory.SettingAt(b.Model, g, held, opinion)
	if b.Model.Version < SoundEngine {
		setting.Start = 1 / float64(setting.Opinions)
	}
	return setting, nil
}

// choose returns no node if the equations cannot be solved, and failure then says so.
func (c *chooser) choose(g *graph.Graph, held []int8, anew func() ([]int32, error)) []int32 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.graph.Value() == g && slices.Equal(c.held, held) {
		return c.nodes
	}

	nodes, err := anew()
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

func chooseGreedily(setting theory.Setting, candidates []int32, count int) ([]int32, error) {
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
