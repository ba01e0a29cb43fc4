package contact

import (
	"math"
	"sort"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// blockSize is the most contacts that a Cursor shows at once.
const blockSize = 256

// Cursor goes through the contacts of one run after another, in their order. It is not safe for concurrent use.
type Cursor struct {
	play   *Play
	paired bool
	random random.Source

	sequence
	round    int
	offset   float64 // the ticks before that round
	position int     // of the next contact, within its round
	drawn    float64 // the time of the last contact that has been drawn, where they are aggregated

	// The block begins with the next contact. Its times are nil if they follow from the sequence.
	sources, targets []int32
	times            []float64
	memory           struct {
		sources, targets [blockSize]int32
		times            [blockSize]float64
	}
}

// NewCursor prepares for the runs of a valid Play. Those of paired models have the same contacts in every scenario.
func NewCursor(p *Play, paired bool) *Cursor { return &Cursor{play: p, paired: paired} }

// Start goes to the first contact of a run.
func (c *Cursor) Start(seed int64, scenario string, run int) {
	if c.paired {
		scenario = ""
	}
	c.random = random.New(seed, "contacts/"+scenario, run) // no scenario has such a name

	switch list := c.play.List; c.play.Order {
	case Reversed:
		c.sequence = list.reversed()
	case Shuffled:
		c.sequence = list.shuffle(c.rows, &c.random)
	default:
		c.sequence = sequence{starts: list.rows.Start}
	}
	c.round, c.offset, c.position, c.drawn = 0, 0, 0, 0
	c.fill()
}

// Before returns some of the next contacts that start before the time t, and at least one if there is any. They stay the next until
// Skip passes them, which also ends the life of the slices.
func (c *Cursor) Before(t float64) (sources, targets []int32) {
	count := len(c.sources)
	if count > 0 && c.Time(count-1) >= t {
		count = sort.Search(count, func(i int) bool { return c.Time(i) >= t })
	}
	return c.sources[:count], c.targets[:count]
}

// Time returns when one of the contacts that Before has given starts. Time(0) is always that of the next, or infinite if none is left.
func (c *Cursor) Time(i int) float64 {
	if c.times != nil {
		return c.times[i]
	}
	return (c.offset + float64(c.starts[c.position+i])) / c.play.List.unit
}

// End returns when such a contact ends, which for an instant is its Time.
func (c *Cursor) End(i int) float64 {
	if c.times != nil {
		return c.times[i]
	}
	list := c.play.List
	end := uint64(c.starts[c.position+i]) + uint64(list.rows.length(c.row(c.position+i)))
	return (c.offset + float64(end)) / list.unit
}

// Skip passes so many of the contacts that Before has given.
func (c *Cursor) Skip(count int) {
	if count == 0 {
		return
	}
	c.position += count
	c.sources, c.targets = c.sources[count:], c.targets[count:]
	if c.times != nil {
		c.times = c.times[count:]
	}
	if len(c.sources) == 0 {
		c.fill()
	}
}

func (c *Cursor) fill() {
	if c.play.Order == Aggregated {
		c.drawBlock()
	} else {
		c.takeBlock()
	}
	if len(c.sources) == 0 {
		c.times = append(c.memory.times[:0], math.Inf(1))
	}
}

func (c *Cursor) takeBlock() {
	list := c.play.List
	if c.position == list.Len() {
		c.round++
		c.offset = float64(float64(c.round) * list.round)
		c.position = 0
	}
	count := min(blockSize, list.Len()-c.position)
	if c.round == c.play.rounds() {
		count = 0
	}

	c.times = nil
	if c.rows == nil {
		c.sources, c.targets = list.rows.Source[c.position:][:count], list.rows.Target[c.position:][:count]
		return
	}
	c.sources, c.targets = c.memory.sources[:count], c.memory.targets[:count]
	for i, row := range c.rows[c.position:][:count] {
		c.sources[i], c.targets[i] = list.rows.Source[row], list.rows.Target[row]
	}
}

// drawBlock gives each time of one Poisson process to a contact that it draws from the list.
func (c *Cursor) drawBlock() {
	list, end := c.play.List, c.play.End()
	meanWait := list.Round() / float64(list.Len())

	count := 0
	for ; count < blockSize; count++ {
		c.drawn += float64(c.random.Wait() * meanWait)
		if c.drawn >= end {
			break
		}
		row := c.random.Below(list.Len())
		c.memory.times[count] = c.drawn
		c.memory.sources[count], c.memory.targets[count] = list.rows.Source[row], list.rows.Target[row]
	}
	c.sources, c.targets, c.times = c.memory.sources[:count], c.memory.targets[:count], c.memory.times[:count]
}
