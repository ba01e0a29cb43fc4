package engine

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// lots makes those random choices of a paired run that are no rings. Each has random numbers of its own, so that none moves
// another. Nodes are chosen from a shuffled list of all candidates, so a larger count takes those of a smaller one, and more.
//
// All of this decides events, and is frozen.
type lots struct {
	seed  int64
	run   int
	turns map[string]int // how many of each kind there have been
	order []int32
}

func (l *lots) start(seed int64, run int) {
	l.seed, l.run = seed, run
	l.turns = map[string]int{}
}

func (l *lots) source(purpose string) random.Source {
	return random.New(l.seed, "paired/"+purpose, l.run) // no scenario has such a name
}

// ofGroup turns a random placement at time 0 into one that takes its candidates in order.
//
// Groups with the same candidates share one list. Those of opinion 1 take from its front and the others from its back, so neither side
// displaces the other. A node that one group has passed over is a zealot already, so each group's choice is still uniform.
func (l *lots) ofGroup(place Placement, opinion, nodes int) Placement {
	if !place.isRandom() {
		return place
	}
	candidates, _ := binary.Append(nil, binary.LittleEndian, place.Among) // which cannot fail for numbers
	order := l.shuffled(place.Among, nodes, l.source("zealots among "+string(candidates)))
	if opinion != 1 {
		slices.Reverse(order)
	}
	return Placement{Among: order, InOrder: true}
}

// ofTurn returns the random numbers of an intervention. They go by its kind and not by its time or its position, so that they stay
// the same where a scenario has it sooner, or has another beside it.
func (l *lots) ofTurn(turn Turn) random.Source {
	kind := fmt.Sprint(turn.Cause, " ", turn.Opinion)
	l.turns[kind]++
	return l.source(fmt.Sprint(kind, " ", l.turns[kind]))
}

// shuffled returns the candidates, or all nodes for nil, in a slice that the next call overwrites. One more candidate at the end
// displaces only one of the others.
func (l *lots) shuffled(among []int32, nodes int, source random.Source) []int32 {
	if among != nil {
		nodes = len(among)
	}
	l.order = hot.Resized(l.order, nodes)
	for i := range nodes {
		j := source.Below(i + 1)
		l.order[i] = l.order[j]
		l.order[j] = int32(i)
		if among != nil {
			l.order[j] = among[i]
		}
	}
	return l.order
}
