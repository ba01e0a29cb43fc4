package continuous

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// crowd is the nodes of a run as they stand. The rules read it.
type crowd struct {
	*Model
	original *network.Network // the model's graph
	network  *network.Network // with the outsiders that have come

	opinion, first []float64
	isZealot       []bool
	twins          []int32
	sum            preciseSum // of all opinions; kept only where a rule reads it

	values []float64 // what the Formula is evaluated with
	fault  error     // why the run cannot go on
}

// begin sets the members at time 0. The slices may be the crowd's own.
func (c *crowd) begin(first []float64, isZealot []bool) {
	c.network, c.twins = c.original, c.twins[:0]
	c.first = append(c.first[:0], first...)
	c.opinion = append(c.opinion[:0], first...)
	c.isZealot = append(c.isZealot[:0], isZealot...)
	c.sum = preciseSum{}
	for v := 0; c.keepsSum() && v < len(first); v++ {
		c.sum = c.sum.plus(first[v])
	}
}

// at reads values that are given for each member, or once for all. An outsider has its twin's.
func (c *crowd) at(values []float64, v int32) float64 {
	members := int32(c.Cast.Graph.Len())
	switch {
	case len(values) == 1:
		return values[0]
	case v >= members:
		return values[c.twins[v-members]]
	}
	return values[v]
}

func (c *crowd) epsilonOf(v int32) float64 {
	if c.Epsilon == nil {
		return math.Inf(1)
	}
	return c.at(c.Epsilon, v)
}

func (c *crowd) activityOf(v int32) float64 {
	if c.Cast.Activity == nil {
		return 1
	}
	return c.at(c.Cast.Activity, v)
}

func (c *crowd) isComplete() bool { return c.Cast.Graph.IsComplete() }

// keepsSum reports whether the rule takes the mean of all other nodes.
func (c *crowd) keepsSum() bool {
	return c.isComplete() && (c.Rule == FriedkinJohnsen || c.Rule == DeGroot)
}

// clip also turns -0 into 0, so that equal opinions have equal bits.
func (c *crowd) clip(x float64) float64 { return min(max(x, c.Low), c.High) + 0 }

// uniform turns a random word into an opinion.
func (c *crowd) uniform(word uint64) float64 {
	return c.clip(c.Low + float64(fractionOf(word)*(c.High-c.Low)))
}

// fractionOf turns a random word into a number in [0, 1).
func fractionOf(word uint64) float64 { return float64(float64(int64(word>>11)) * 0x1p-53) }

// move gives a node an opinion, and appends that to out if it is a change.
func (c *crowd) move(out *Moves, t float64, v, source int32, opinion float64) {
	previous := c.opinion[v]
	if opinion == previous {
		return
	}
	c.opinion[v] = opinion
	if c.keepsSum() {
		c.sum = c.sum.plus(opinion).plus(-previous)
	}
	out.add(t, v, source, previous, opinion)
}

// admit adds an outsider. Call link once all of an intervention's are there.
func (c *crowd) admit(out *Moves, made engine.Conversion, opinion float64) {
	c.opinion = append(c.opinion, opinion)
	c.first = append(c.first, opinion)
	c.isZealot = append(c.isZealot, false)
	c.twins = append(c.twins, made.Twin)
	c.sum = c.sum.plus(opinion)
	out.add(made.T, made.Node, engine.None, math.NaN(), opinion)
}

// link gives so many outsiders, who have come last, their places in the network.
func (c *crowd) link(count int, audiences func() *graph.Graph) error {
	if c.isComplete() {
		c.network = network.New(graph.Complete(len(c.opinion)))
		return nil
	}
	if c.network == c.original {
		c.network = c.original.Growable()
	}
	return c.network.Add(c.twins[len(c.twins)-count:], audiences())
}

// preciseSum is a sum with twice the digits of a float64 (Knuth, 1969). So it does not drift as terms come and go.
type preciseSum struct{ head, tail float64 }

func (s preciseSum) plus(x float64) preciseSum {
	head := s.head + x
	taken := head - s.head
	return preciseSum{head: head, tail: s.tail + ((s.head - (head - taken)) + (x - taken))}
}

// less returns the difference from another sum.
func (s preciseSum) less(other preciseSum) float64 {
	difference := s.plus(-other.head)
	return difference.head + (difference.tail - other.tail)
}
