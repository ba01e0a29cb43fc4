package engine

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// society is a rewiring model in its plainest form, with nothing of the engine.
type society struct {
	Model
	neighbours   [][]int32 // each in ascending order
	opinion      []int8
	stubbornness []float64
	held         []int8
}

func societyOf(m Model, s *Simulator) *society {
	opinion, stubbornness := s.Nodes()
	c := &society{Model: m.withDefaults(), opinion: slices.Clone(opinion), held: slices.Clone(opinion), stubbornness: slices.Clone(stubbornness)}
	for v := range m.Graph.Len() {
		c.neighbours = append(c.neighbours, slices.Sorted(maps.Keys(maps.Collect(m.Graph.Weighted(v)))))
	}
	return c
}

func (c *society) linked(v, u int32) bool { return slices.Contains(c.neighbours[v], u) }

func (c *society) targetsOf(v int32) (targets []int32) {
	for u := range int32(len(c.opinion)) {
		if u != v && !c.linked(v, u) && (!c.Rewiring.ToSame || c.opinion[u] == c.opinion[v]) {
			targets = append(targets, u)
		}
	}
	return targets
}

func (c *society) move(v, dropped, added int32) {
	for _, end := range [][2]int32{{v, dropped}, {dropped, v}} {
		c.neighbours[end[0]] = slices.DeleteFunc(c.neighbours[end[0]], func(u int32) bool { return u == end[1] })
	}
	for _, end := range [][2]int32{{v, added}, {added, v}} {
		c.neighbours[end[0]] = append(c.neighbours[end[0]], end[1])
		slices.Sort(c.neighbours[end[0]])
	}
}

func (c *society) canChange() bool {
	for v := range int32(len(c.opinion)) {
		for _, u := range c.neighbours[v] {
			copies := c.Rewiring.P < 1 && c.stubbornness[v] < 1
			if c.opinion[u] != c.opinion[v] && (copies || (c.Rewiring.P > 0 && c.targetsOf(v) != nil)) {
				return true
			}
		}
	}
	return false
}

// outcome is what a run is compared by: its events, its rewirings, the time of its last change, N1, and the degree of node 0.
type outcome [5]float64

// byTheBook rings every node, as docs/model.md says it.
func (c *society) byTheBook(r *rand.Rand) (o outcome) {
	n := float64(len(c.opinion))
	for t := r.ExpFloat64() / n; t < c.Until; t += r.ExpFloat64() / n {
		v := r.Int32N(int32(n))
		to := c.opinion[v]
		if r.Float64() < c.Noise {
			to = int8(r.IntN(c.Opinions))
		} else if neighbours := c.neighbours[v]; len(neighbours) > 0 {
			u := neighbours[r.IntN(len(neighbours))]
			if c.opinion[u] != to && r.Float64() < c.Rewiring.P {
				if targets := c.targetsOf(v); targets != nil {
					c.move(v, u, targets[r.IntN(len(targets))])
					o[1], o[2] = o[1]+1, t
				}
				continue
			}
			to = c.opinion[u]
		}
		if to != c.opinion[v] && (c.opinion[v] != c.held[v] || r.Float64() >= c.stubbornness[v]) {
			c.opinion[v] = to
			o[0], o[2] = o[0]+1, t
		}
	}
	return c.ended(o)
}

func (c *society) ended(o outcome) outcome {
	for _, opinion := range c.opinion {
		o[3] += float64(hot.OneIf(opinion == 1))
	}
	o[4] = float64(len(c.neighbours[0]))
	return o
}

// follow plays the engine's run, and checks that the model allows each change.
func (c *society) follow(t rapid.TB, s *Simulator) (o outcome, steps int) {
	for more := true; more; steps++ {
		var e Events
		more = s.Advance(&e)
		r := s.Rewirings()
		for i, j := 0, 0; i < len(e.T) || j < len(r.T); {
			before := o[2]
			if j < len(r.T) && r.Seq[j] == int64(o[0]) {
				v, dropped := r.Node[j], r.Dropped[j]
				if !c.linked(v, dropped) || c.opinion[v] == c.opinion[dropped] || !slices.Contains(c.targetsOf(v), r.Added[j]) {
					t.Fatalf("%d may not drop %d for %d", v, dropped, r.Added[j])
				}
				c.move(v, dropped, r.Added[j])
				o[1], o[2] = o[1]+1, r.T[j]
				j++
			} else {
				if v, u := e.Node[i], e.Source[i]; u != None && (!c.linked(v, u) || int32(c.opinion[u]) != e.Opinion[i]) {
					t.Fatalf("%d may not copy %d", v, u)
				}
				c.opinion[e.Node[i]] = int8(e.Opinion[i])
				o[0], o[2] = o[0]+1, e.T[i]
				i++
			}
			if o[2] < before || o[2] > c.Until {
				t.Fatalf("the time goes from %g to %g", before, o[2])
			}
		}
	}
	return c.ended(o), steps
}

// wheel has a node 0 that is linked to all others, which form a ring.
func wheel(n int) *graph.Graph {
	var edges graph.Edges
	for v := int32(1); int(v) < n; v++ {
		edges.From, edges.To = append(edges.From, 0, v), append(edges.To, v, v%int32(n-1)+1)
	}
	return graph.New(n, edges, false)
}

func TestRewiringHasTheLawOfTheBook(t *testing.T) {
	sparse, dense := graph.ErdosRenyi(30, 0.12, false, 1), graph.ErdosRenyi(14, 0.8, false, 1)
	hub := []Group{{Opinion: 1, Count: 1, Stubbornness: 1, Place: Placement{Among: []int32{0}, InOrder: true}}}
	partial := []Group{{Opinion: 0, Count: 3, Stubbornness: 0.8}, {Opinion: 2, Count: 2, Stubbornness: 1}}
	for name, m := range map[string]Model{
		"busy":               {Graph: sparse, Until: 10, Noise: 0.2, Rewiring: &Rewiring{P: 0.4}},
		"mostly asleep":      {Graph: sparse, Until: 400, Noise: 0.004, Rewiring: &Rewiring{P: 0.5, ToSame: true}},
		"without rewirings":  {Graph: sparse, Until: 300, Noise: 0.002, Zealots: sides(1, 0), Rewiring: &Rewiring{}},
		"three opinions":     {Graph: sparse, Until: 200, Opinions: 3, Noise: 0.003, Zealots: partial, Rewiring: &Rewiring{P: 0.3}},
		"a hub":              {Graph: wheel(25), Until: 30, Zealots: hub, Rewiring: &Rewiring{P: 0.7}},
		"paired":             {Graph: sparse, Until: 15, Opinions: 3, Noise: 0.05, Zealots: partial, Rewiring: &Rewiring{P: 0.4, ToSame: true}, Paired: true},
		"few to link to":     {Graph: dense, Until: 20, Zealots: sides(2, 2), Rewiring: &Rewiring{P: 0.8}},
		"stuck between hits": {Graph: dense, Until: 700, Noise: 0.001, Rewiring: &Rewiring{P: 1, ToSame: true}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const runs = 1200
			s, r := NewSimulator(m), rand.New(rand.NewPCG(1, 2))
			var differences [len(outcome{})][]float64
			for run := range runs {
				s.Start(1, name, run)
				want := societyOf(m, s).byTheBook(r)
				got, _ := societyOf(m, s).follow(t, s)
				for i := range got {
					differences[i] = append(differences[i], got[i]-want[i])
				}
			}
			for i, d := range differences {
				testkit.MeanIs(t, fmt.Sprint("the difference in figure ", i), d, 0)
			}
		})
	}
}

func TestARewiringRunKeepsItsEdgesAndEndsOnceNothingCanChange(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		n, seed := rapid.IntRange(4, 40).Draw(t, "n"), rapid.Int64().Draw(t, "seed")
		m := Model{
			Graph: graph.ErdosRenyi(n, rapid.SampledFrom([]float64{0, 0.1, 0.3, 0.9}).Draw(t, "density"), false, seed),
			Until: 1e9, Opinions: rapid.IntRange(2, 4).Draw(t, "opinions"), Zealots: sides(rapid.IntRange(0, 2).Draw(t, "z0"), 0),
			Rewiring: &Rewiring{P: rapid.SampledFrom([]float64{0, 0.2, 0.6, 1}).Draw(t, "p"), ToSame: rapid.Bool().Draw(t, "same")},
		}
		m.Paired = rapid.Bool().Draw(t, "paired")
		if m.Rewiring.P == 1 { // to any node, the edges of a dense graph would move for ever
			m.Rewiring.ToSame = true
			m.Zealots = sides(1, 1)
		}
		s := NewSimulator(m)
		s.Start(seed, "", 0)
		c := societyOf(m, s)
		o, steps := c.follow(t, s)
		if c.canChange() || float64(steps) > 100+o[0]+o[1] {
			t.Fatalf("it ends too early, or takes %d steps for %v", steps, o)
		}
		ends := 0
		for v, linked := range c.neighbours {
			ends += len(linked)
			if int(s.state.Edges.Degree(int32(v))) != len(linked) {
				t.Fatalf("node %d has lost or gained an edge", v)
			}
		}
		if ends != 2*m.Graph.EdgeCount() {
			t.Fatalf("%d edges have %d ends", m.Graph.EdgeCount(), ends)
		}
	})
}

func TestRareNoiseOnARewiredNetworkCostsFewSteps(t *testing.T) {
	m := Model{Graph: graph.ErdosRenyi(200, 0.02, false, 1), Until: 1e9, Noise: 1e-9, Rewiring: &Rewiring{P: 0.6, ToSame: true}}
	s := NewSimulator(m)
	s.Start(1, "", 0)
	if o, steps := societyOf(m, s).follow(t, s); o[2] < 1e8 || steps > 2000 {
		t.Errorf("it takes %d steps for %v", steps, o)
	}
}

func TestWithoutRewiringsTheLawIsThatOfTheFixedNetwork(t *testing.T) {
	fixed := Model{Version: 2, Graph: graph.BarabasiAlbert(40, 2, 1), Until: 1e9, StopAtConsensus: true, Zealots: sides(0, 1)}
	moving := fixed
	moving.Rewiring = &Rewiring{ToSame: true}
	var means, variances [2]float64
	const runs = 20_000
	for i, m := range []Model{fixed, moving} {
		s, times := NewSimulator(m), make([]float64, runs)
		for run := range times {
			s.Start(int64(i), "", run)
			for events := new(Events); s.Advance(events); {
				events.Reset()
			}
			times[run] = s.ConsensusTime()
		}
		means[i], variances[i] = stat.MeanVariance(times, nil)
	}
	testkit.Near(t, "the mean time to consensus", means[1], means[0], testkit.Sigmas*math.Sqrt((variances[0]+variances[1])/runs))
}
