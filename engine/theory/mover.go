package theory

import (
	"context"
	"math"
)

// stretch is the time between two moments of a run.
type stretch struct {
	from, to float64
	isClosed bool // it takes in the instants at its end, which one that ends at an intervention leaves to the next
}

// mover takes the nodes' means through the stretches of one run, in their order. It leaves those of zealots as they are.
type mover interface {
	move(ctx context.Context, means []float64, held []int8, s stretch) error
}

// mover returns one that stands at the time 0.
func (s Setting) mover() mover {
	switch {
	case s.contacts == nil:
		return s.flow()
	case s.contacts.List.HasSpells():
		return newSpellMover(s)
	default:
		return newInstantMover(s)
	}
}

func (f *flow) move(ctx context.Context, means []float64, held []int8, s stretch) error {
	if f.inSteps {
		s = s.inWholeSteps()
	}
	return f.advance(ctx, means, held, s.to-s.from)
}

// inWholeSteps moves both ends back to the last synchronous step.
func (s stretch) inWholeSteps() stretch {
	return stretch{from: math.Floor(s.from + slack), to: math.Floor(s.to + slack)}
}
