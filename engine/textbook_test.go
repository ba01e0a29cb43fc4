package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// textbookModel simulates docs/model.md as it is written, and shares no code with the steppers. Before each event it
// works out every node's rate of moving to every opinion, from a full matrix of weights.
type textbookModel struct {
	Model
	formula func(own, to int, heard, total, ownHeard, x float64) float64 // what Model.Rate should come to; x is node.x

	// In place of formula, for a Rate with the later variables. It is drawn by thinning, and never passes the bound.
	later func(s seen) float64
	bound float64
}

// seen is what a node knows when it considers a move.
type seen struct {
	own, to         int
	t, age, degree  float64
	shares, overall []float64
}

type textbookRun struct {
	textbookModel
	weight             [][]float64 // by listener and source
	opinion, held      []int
	stubborn, activity []float64
	x, since           []float64
	random             *rand.Rand
	history
}

func (m textbookModel) run(r *rand.Rand) history {
	n := m.Graph.Len()
	m.Model = m.withDefaults()
	t := textbookRun{
		textbookModel: m, random: r, opinion: make([]int, n), held: slices.Repeat([]int{None}, n), stubborn: make([]float64, n),
		activity: slices.Repeat([]float64{1}, n), x: make([]float64, n), since: make([]float64, n),
	}
	copy(t.activity, m.Activity)
	copy(t.x, m.Attributes["x"])
	for v := range n {
		t.opinion[v] = r.IntN(m.Opinions)
		t.weight = append(t.weight, make([]float64, n))
		sources, weights := m.Graph.Sources(v)
		for u := range n {
			if m.Graph.Influences(u, v) {
				t.weight[v][u] = network.WeightAt(weights, slices.Index(sources, int32(u)))
			}
		}
	}
	for _, group := range m.Zealots {
		for range group.Count {
			v := t.anyFree()
			t.opinion[v], t.held[v], t.stubborn[v] = group.Opinion, group.Opinion, group.Stubbornness
		}
	}
	t.start = t.ones()

	now := 0.0
	for _, in := range m.Interventions { // they add one node each, and do not overlap
		t.play(now, in.At)
		added := t.addNode(in)
		t.play(in.At, in.Until)
		t.held[added], t.stubborn[added] = None, 0
		now = in.Until
	}
	t.play(now, m.Until)
	return t.history
}

func (t *textbookRun) anyFree() int {
	for {
		if v := t.random.IntN(len(t.held)); t.held[v] == None {
			return v
		}
	}
}

func (t *textbookRun) ones() (count int) {
	for _, opinion := range t.opinion {
		count += hot.OneIf(opinion == 1)
	}
	return count
}

func (t *textbookRun) addNode(in Intervention) int {
	added, twin := len(t.opinion), t.random.IntN(t.Graph.Len())
	for v, row := range t.weight {
		t.weight[v] = append(row, row[twin])
	}
	t.weight[twin][added] = t.Graph.MeanWeight(twin)
	t.weight = append(t.weight, make([]float64, added+1))
	for v := 0; v < added && t.Graph.IsComplete(); v++ {
		t.weight[v][added], t.weight[added][v] = 1, 1
	}
	t.opinion, t.held, t.stubborn = append(t.opinion, *in.Opinion), append(t.held, *in.Opinion), append(t.stubborn, *in.Stubbornness)
	t.activity, t.x = append(t.activity, t.activity[twin]), append(t.x, t.x[twin])
	t.since = append(t.since, in.At)
	(*process.Events)(&t.Events).Add(in.At, int32(added), None, None, int8(*in.Opinion), int32(t.ones()))
	return added
}

func (t *textbookRun) play(now, end float64) {
	for {
		wait, node, to, source := math.Inf(1), None, None, None
		race := func(rate float64, v, opinion, from int) {
			if rate == 0 {
				return
			}
			if mine := t.random.ExpFloat64() / rate; mine < wait {
				wait, node, to, source = mine, v, opinion, from
			}
		}
		for v := range t.opinion {
			t.offerMoves(v, race)
		}
		now += wait
		if now >= end {
			return
		}
		if source == candidate {
			if t.random.Float64()*t.bound >= t.later(t.look(node, to, now)) {
				continue
			}
			source = None
		}
		previous := t.opinion[node]
		t.opinion[node], t.since[node] = to, now
		(*process.Events)(&t.Events).Add(now, int32(node), int32(source), int8(previous), int8(to), int32(t.ones()))
	}
}

// candidate stands for the source of a move that is offered at the bound, and may yet be rejected.
const candidate = -2

func (t *textbookRun) look(v, to int, now float64) seen {
	s := seen{own: t.opinion[v], to: to, t: now, age: now - t.since[v], shares: make([]float64, t.Opinions), overall: make([]float64, t.Opinions)}
	total := floats.Sum(t.weight[v])
	for u, weight := range t.weight[v] {
		s.overall[t.opinion[u]] += 1 / float64(len(t.opinion))
		if weight > 0 {
			s.degree++
			s.shares[t.opinion[u]] += weight / total
		}
	}
	return s
}

func (t *textbookRun) offerMoves(v int, race func(rate float64, v, to, source int)) {
	own, speed := t.opinion[v], t.activity[v]
	if own == t.held[v] {
		speed *= 1 - t.stubborn[v]
	}
	heard, total := make([]float64, t.Opinions), 0.0
	for u, weight := range t.weight[v] {
		heard[t.opinion[u]] += weight
		total += weight
	}
	for to := range t.Opinions {
		if to == own || speed == 0 {
			continue
		}
		race(speed*t.Noise/float64(t.Opinions), v, to, None)
		byRule := speed * (1 - t.Noise)
		switch {
		case t.later != nil:
			race(byRule*t.bound, v, to, candidate)
		case t.Rule == "rate":
			race(byRule*t.formula(own, to, heard[to], total, heard[own], t.x[v]), v, to, None)
		case t.Rule == "majority":
			top := slices.DeleteFunc(slices.Clone(heard), func(w float64) bool { return w < slices.Max(heard)-1e-9 })
			if total > 0 && slices.Contains(top, heard[to]) && (t.RandomTies || !slices.Contains(top, heard[own])) {
				race(byRule/float64(len(top)), v, to, None)
			}
		default:
			for u, weight := range t.weight[v] {
				if weight > 0 && t.opinion[u] == to {
					race(byRule*weight/t.divisor(u, total)*math.Pow(heard[to]/total, float64(max(t.Q, 1)-1)), v, to, u)
				}
			}
		}
	}
}

// divisor is what the weight of an edge from u is divided by.
func (t *textbookRun) divisor(u int, total float64) (sum float64) {
	if t.Update == NodeUpdate {
		return total
	}
	for _, row := range t.weight {
		for source, weight := range row {
			if t.Update == LinkUpdate {
				sum += weight / float64(len(t.weight))
			} else if source == u {
				sum += weight
			}
		}
	}
	return sum
}
