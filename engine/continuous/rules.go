package continuous

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// afterMeeting returns a node's opinion after it has met another at the time t.
func (c *crowd) afterMeeting(v, other int32, t float64) float64 {
	own, theirs := c.opinion[v], c.opinion[other]
	switch {
	case c.isZealot[v]:
		return own
	case c.Rule == Move:
		return c.evaluate(v, theirs, t)
	case math.Abs(theirs-own) <= c.epsilonOf(v):
		return towards(own, theirs, c.Mu)
	}
	return own
}

// towards goes a share of the way (Deffuant, Neau, Amblard and Weisbuch, 2000). In this form a share of 1 arrives exactly, and two
// nodes that each go half of the way agree to the last bit.
func towards(from, to, share float64) float64 {
	between := float64((1-share)*from) + float64(share*to)
	return min(max(between, min(from, to)), max(from, to))
}

func (c *crowd) evaluate(v int32, other, t float64) float64 {
	formula, values := c.Formula.expression, c.values
	values[expression.Own] = c.opinion[v]
	values[expression.Other] = other
	values[expression.First] = c.first[v]
	values[expression.Time] = t
	values[expression.Degree] = float64(c.network.Clock(int(v)).Degree)
	for i, name := range formula.Attributes {
		values[expression.FirstAttribute+i] = c.at(c.Attributes[name], v)
	}

	opinion := formula.Value(values)
	if !math.IsNaN(opinion) {
		return c.clip(opinion)
	}
	if c.fault == nil {
		c.fault = fmt.Errorf("at time %g the move is NaN for node %q with own = %g, other = %g, first = %g; %s, "+
			"so use `? :` to give that case a value of its own",
			t, c.Cast.Graph.Name(int(v)), c.opinion[v], other, c.first[v], formula.WhyUndefined(values))
	}
	return c.opinion[v]
}

// afterAveraging returns a node's opinion after a ring under one of the other rules.
func (c *crowd) afterAveraging(v int32) float64 {
	switch {
	case c.isZealot[v] || c.network.Clock(int(v)).Degree == 0:
		return c.opinion[v]
	case c.Rule == HegselmannKrause:
		return c.meanWithinBound(v)
	}

	mean, total := c.meanOfSources(v)
	switch {
	case c.Rule == DeGroot:
		return c.clip(mean)
	case c.Anchor == nil:
		return c.clip(towards(mean, c.first[v], 1/(1+total)))
	}
	return c.clip(towards(mean, c.first[v], c.at(c.Anchor, v)))
}

// meanWithinBound follows Hegselmann and Krause (2002). It adds up distances, so that nodes that agree stay exactly where they are.
func (c *crowd) meanWithinBound(v int32) float64 {
	own, epsilon := c.opinion[v], c.epsilonOf(v)
	pull, total := 0.0, 1.0
	if c.isComplete() {
		total = 0 // as the node itself is among these
		for _, theirs := range c.opinion {
			near := oneIfWithin(theirs-own, epsilon)
			pull += float64(near * (theirs - own))
			total += near
		}
	}

	sources, weights := c.network.SourcesOf(v)
	for i, u := range sources {
		distance := c.opinion[u] - own
		weight := float64(oneIfWithin(distance, epsilon) * network.WeightAt(weights, i))
		pull += float64(weight * distance)
		total += weight
	}
	return c.clip(own + pull/total)
}

// oneIfWithin needs no branch, which would often be mispredicted.
func oneIfWithin(distance, epsilon float64) float64 {
	var bits uint64
	if math.Abs(distance) <= epsilon {
		bits = 0x3ff << 52
	}
	return math.Float64frombits(bits)
}

// meanOfSources returns their weighted mean, and their weight. It adds up distances from the first, so that it is exact where they agree.
func (c *crowd) meanOfSources(v int32) (mean, total float64) {
	if c.isComplete() {
		total = float64(len(c.opinion) - 1)
		return c.sum.less(preciseSum{head: c.opinion[v]}) / total, total
	}

	sources, weights := c.network.SourcesOf(v)
	reference, pull := c.opinion[sources[0]], 0.0
	for i, u := range sources {
		weight := network.WeightAt(weights, i)
		pull += float64(weight * (c.opinion[u] - reference))
		total += weight
	}
	return reference + pull/total, total
}
