package queries

import (
	"iter"

	"github.com/zealot-sim/zealot/internal/runs/observe"
)

// curves gathers some numbers at each point of a grid, across runs. A run that ends early keeps its last numbers, at no
// cost for the points that follow.
type curves struct {
	cells   int
	at      []observe.Moments // by point and cell
	from    []observe.Moments // likewise, of the runs that have ended just before that point
	point   int               // the next of the present run
	current []float64
}

func newCurves(points, cells int) *curves {
	return &curves{cells: cells, at: make([]observe.Moments, points*cells), from: make([]observe.Moments, points*cells)}
}

// add takes the present run's numbers at its next point.
func (c *curves) add(values []float64) {
	c.current = append(c.current[:0], values...)
	c.addTo(c.at)
	c.point++
}

func (c *curves) endRun() {
	if c.point > 0 {
		c.addTo(c.from)
	}
	c.point = 0
}

func (c *curves) addTo(all []observe.Moments) {
	if c.point*c.cells >= len(all) {
		return
	}
	for cell, x := range c.current {
		all[c.point*c.cells+cell].Add(x)
	}
}

// all yields each point with its cells, if there has been a run. It can be used once.
func (c *curves) all() iter.Seq2[int, []observe.Moments] {
	return func(yield func(int, []observe.Moments) bool) {
		ended := make([]observe.Moments, c.cells)
		for point := 0; point*c.cells < len(c.at) && c.current != nil; point++ {
			cells := c.at[point*c.cells:][:c.cells]
			for cell := range cells {
				ended[cell].Merge(c.from[point*c.cells+cell])
				cells[cell].Merge(ended[cell])
			}
			if !yield(point, cells) {
				return
			}
		}
	}
}
