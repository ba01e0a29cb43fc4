// Package timeline turns the contacts of a run into rings, for both families of opinions. Nothing that happens in the run moves a
// ring or its draws, so paired runs need no more than the same key. All of it decides events, and is frozen.
package timeline

import (
	"math"
	"math/bits"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Meetings gives the rings of instants, a block at a time. In each a node hears a source.
type Meetings struct {
	Node, Source [process.BlockSize]int32
	place        [process.BlockSize]uint8 // of each ring's contact, among those of the block

	cursor       *contact.Cursor
	chance       draw.Cut
	coins        uint64 // has every bit set if a coin says who listens, and else none
	key, tossKey uint64
	passed       uint64 // the contacts before the block
	taken        int    // and those in it
}

// NewMeetings prepares for the runs of a valid play.
func NewMeetings(p *contact.Play, paired bool) *Meetings {
	m := &Meetings{cursor: contact.NewCursor(p, paired), chance: draw.CutOf(1), coins: -uint64(hot.OneIf(!p.List.Graph().Directed()))}
	if p.Chance != nil {
		m.chance = draw.CutOf(*p.Chance)
	}
	return m
}

// Start goes to a run's first contact from a time on. Its draws follow from the key.
func (m *Meetings) Start(seed int64, scenario string, run int, key uint64, from float64) {
	m.cursor.Start(seed, scenario, run)
	for m.cursor.Time(0) < from {
		past, _ := m.cursor.Before(from)
		m.cursor.Skip(len(past))
	}
	m.key, m.tossKey = random.Mix(key, 0), random.Mix(key, 1)
	m.passed, m.taken = 0, 0
}

// Draw takes some of the next contacts before a time, and returns how many of them are rings. It reports false if there is no such contact.
func (m *Meetings) Draw(before float64) (rings int, found bool) {
	m.cursor.Skip(m.taken)
	m.passed += uint64(m.taken)
	sources, targets := m.cursor.Before(before)
	m.taken = min(len(sources), process.BlockSize)

	for first := 0; first < m.taken; {
		index := m.passed + uint64(first)
		admitted, coins := m.toss(index / wordBits)
		skipped := int(index % wordBits)
		count := min(wordBits-skipped, m.taken-first)

		rings = m.keep(rings, sources, targets, first, admitted>>skipped&(1<<count-1), coins>>skipped)
		first += count
	}
	return rings, m.taken > 0
}

const wordBits = 64

// toss returns two bits for each contact of a group of 64: whether it is a ring, and whether a coin has swapped its ends. Each contact has a
// uniform number, whose binary digits are drawn for the whole group at once, until all of them differ from the chance's.
func (m *Meetings) toss(group uint64) (admitted, coins uint64) {
	key := random.Mix(m.tossKey, group)
	coins = random.Mix(key, 0) & m.coins
	if m.chance == draw.CutOf(1) {
		return math.MaxUint64, coins
	}

	undecided := uint64(math.MaxUint64)
	for digits, place := uint64(m.chance)<<1, uint64(1); digits != 0 && undecided != 0; digits, place = digits<<1, place+1 {
		drawn, wanted := random.Mix(key, place), -(digits >> 63)
		admitted |= undecided & wanted &^ drawn
		undecided &^= drawn ^ wanted
	}
	return admitted, coins
}

// keep adds the admitted contacts to the block's rings, and returns how many those are then. The bits count from the contact first on.
func (m *Meetings) keep(rings int, sources, targets []int32, first int, admitted, swapped uint64) int {
	for ; admitted != 0; admitted &= admitted - 1 {
		bit := bits.TrailingZeros64(admitted)
		source, target, ring := sources[first+bit], targets[first+bit], uint8(rings)
		swap := (source ^ target) & -int32(swapped>>(bit&(wordBits-1))&1)
		m.Node[ring], m.Source[ring], m.place[ring] = target^swap, source^swap, uint8(first+bit)
		rings++
	}
	return rings
}

// Time returns that of a ring of the block.
func (m *Meetings) Time(ring int) float64 { return m.cursor.Time(int(m.place[ring])) }

// Word returns what a ring's further draws are mixed from.
func (m *Meetings) Word(ring int) uint64 { return random.Mix(m.key, m.passed+uint64(m.place[ring])) }

// Latest returns the time of the last contact that Draw has found.
func (m *Meetings) Latest() float64 { return m.cursor.Time(m.taken - 1) }
