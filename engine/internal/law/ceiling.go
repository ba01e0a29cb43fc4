package law

import (
	"cmp"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Thinning draws rings at a rate that is too high, and heeds each with the chance that makes up for that (Lewis and Shedler, 1979).
// This file has the bounds for it. They decide events, and are frozen.

// ceilings holds what has been found of a Rate's bounds.
type ceilings struct {
	cases   [][]expression.Span
	byEpoch []float64
	ofNode  []expression.Span // memory for NodeCeiling
}

func (l *Law) cases() [][]expression.Span {
	if l.ceilings.cases == nil {
		l.ceilings.cases = l.spans()
	}
	return l.ceilings.cases
}

// Ceiling bounds what Towards gives for any node, from a time until the ceiling expires. Where the rate depends on time, those
// epochs end at 1, 2, 4 and so on. So a rate that grows costs little in a run that ends early.
func (l *Law) Ceiling(now float64) (ceiling, expires float64) {
	epoch, expires := 0, l.Model.Until
	if uses := l.at.uses; uses.Time || uses.Age {
		_, exponent := math.Frexp(now)
		epoch = max(exponent, 0)
		expires = min(math.Ldexp(1, epoch), expires)
	}

	c := &l.ceilings
	for len(c.byEpoch) <= epoch {
		c.byEpoch = append(c.byEpoch, 0)
	}
	if c.byEpoch[epoch] == 0 {
		// A formula that is never positive still gets rings, which show whether it is negative.
		highest := cmp.Or(l.highest(l.cases(), expires), 1)
		c.byEpoch[epoch] = float64((1-l.Model.Noise)*highest) + l.Noise
	}
	return c.byEpoch[epoch], expires
}

// highest bounds the Rate's values from time 0 until a time.
func (l *Law) highest(cases [][]expression.Span, until float64) (bound float64) {
	whole := expression.Span{High: until}
	times, ages := pieces(whole, l.at.uses.Time), pieces(whole, l.at.uses.Age)
	for values := range l.moves(cases) {
		values[expression.Time], values[expression.Age] = whole, whole
		rough := l.Model.Rate.Enclose(values).High
		for i := 0; i < len(times)*len(ages) && bound < rough; i++ {
			values[expression.Time], values[expression.Age] = times[i/len(ages)], ages[i%len(ages)]
			bound = max(bound, min(rough, l.Model.Rate.Enclose(values).High))
		}
	}
	return bound
}

// HighestWithoutSources bounds the Rate of a node that hears nobody, during a whole run under spells. It is 0 only if every such
// value is known to be.
func (l *Law) HighestWithoutSources() float64 {
	isKnown := !math.IsNaN(l.boundIn(l.spans()[:1]))
	if highest := l.highest(l.spans()[:1], l.Model.Until); highest > 0 || isKnown {
		return highest
	}
	return 1 // so that rings show what is wrong with it
}

// pieces cuts a span from 0 into ever longer ones, if its variable is used. Taken whole, age / (1 + age) would seem to be as
// large as the age.
func pieces(whole expression.Span, used bool) (all []expression.Span) {
	low := 0.0
	for high := 0.25; used && high < whole.High; high *= 1.5 {
		all = append(all, expression.Span{Low: low, High: high})
		low = high
	}
	return append(all, expression.Span{Low: low, High: whole.High})
}

// CheckCeiling returns a bound on the Rate during a whole run. It fails if it finds none that thinning can use.
func (l *Law) CheckCeiling() (float64, error) {
	limit, reason := float64(mostRate), "a rate with t, age or overall needs an upper bound"
	if l.Model.Paired {
		limit, reason = process.MaxActivity, "under `paired` a rate needs an upper bound"
	}
	if l.Model.HasSpells() {
		limit, reason = process.MaxActivity, "under spells a rate needs an upper bound"
	}
	bound := l.highest(l.cases(), l.Model.Until)
	if bound <= limit {
		return bound, nil
	}

	whole := expression.Span{High: l.Model.Until}
	for values := range l.moves(l.cases()) {
		values[expression.Time], values[expression.Age] = whole, whole
		if l.Model.Rate.Enclose(values).High > limit {
			return bound, fmt.Errorf("%s, and %s", reason, l.Model.Rate.WhyUnbounded(values, limit))
		}
	}
	panic("no move has the bound that was found among them")
}

// Inspect looks for a Fault among all nodes that can change, just after the present time. Rings alone could miss one for long where
// the ceiling is low. It needs fresh counts.
func (l *Law) Inspect(s *process.State) {
	if !math.IsNaN(l.Bound()) { // every value is known to be a rate
		return
	}
	for v := range int32(l.Nodes) {
		if l.Speed(s, v) > 0 {
			l.Weigh(l.ListenSoon(s, v))
		}
	}
}

// ListenSoon is Listen for the next tick, at which no age is 0.
func (l *Law) ListenSoon(s *process.State, v int32) *Situation {
	at := l.Listen(s, v)
	if s.Since != nil {
		at.SetTime(s, min(process.NextTick(s.Now), l.Model.Until))
	}
	return at
}

// NodeCeiling bounds what Weigh gives for a situation between two times, while all nodes keep their opinions.
func (l *Law) NodeCeiling(s *process.State, at *Situation, from, to float64) (sum float64) {
	if l.ceilings.ofNode == nil {
		l.ceilings.ofNode = make([]expression.Span, len(at.values))
	}
	spans, opinions := l.ceilings.ofNode, l.Model.Opinions
	pin := func(first, count int) {
		for i, x := range at.values[first:][:count] {
			spans[first+i] = expression.Span{Low: x, High: x}
		}
	}

	at.describe()
	pin(expression.Degree, 1)
	pin(expression.Shares, opinions)
	pin(expression.Overall, opinions)
	pin(expression.FirstAttribute, len(l.Attributes))
	since := s.Since[at.Node]
	spans[expression.Time] = expression.Span{Low: from, High: to}
	spans[expression.Age] = expression.Span{Low: max(from-since, 0), High: max(to-since, 0)}

	for target := range opinions {
		if target != int(at.own) {
			at.aim(target)
			pin(expression.Own, len(expression.Variables))
			sum += float64(l.Pull(at.Node)*max(l.Model.Rate.Enclose(spans).High, 0)) + l.Noise
		}
	}
	return sum
}
