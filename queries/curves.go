package queries

import (
	"iter"
	"math"
)

// moments is the mean and the spread of some numbers, kept in the way of Welford (1962).
type moments struct{ n, mean, squares float64 }

func (m *moments) add(x float64) { m.merge(moments{n: 1, mean: x}) }

func (m *moments) merge(other moments) {
	if other.n == 0 {
		return
	}
	gap, share := other.mean-m.mean, other.n/(m.n+other.n)
	m.squares += other.squares + gap*gap*m.n*share
	m.mean += gap * share
	m.n += other.n
}

// stderr is NaN for a single number.
func (m moments) stderr() float64 { return math.Sqrt(m.squares / (m.n - 1) / m.n) }

// curves gathers some numbers at each point of a grid, across runs. A run that ends early keeps its last numbers, at no
// cost for the points that follow.
type curves struct {
	cells   int
	at      []moments // by point and cell
	from    []moments // likewise, of the runs that have ended just before that point
	point   int       // the next of the present run
	current []float64
}

func newCurves(points, cells int) *curves {
	return &curves{cells: cells, at: make([]moments, points*cells), from: make([]moments, points*cells)}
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

func (c *curves) addTo(all []moments) {
	if c.point*c.cells >= len(all) {
		return
	}
	for cell, x := range c.current {
		all[c.point*c.cells+cell].add(x)
	}
}

// all yields each point with its cells, if there has been a run. It can be used once.
func (c *curves) all() iter.Seq2[int, []moments] {
	return func(yield func(int, []moments) bool) {
		ended := make([]moments, c.cells)
		for point := 0; point*c.cells < len(c.at) && c.current != nil; point++ {
			cells := c.at[point*c.cells:][:c.cells]
			for cell := range cells {
				ended[cell].merge(c.from[point*c.cells+cell])
				cells[cell].merge(ended[cell])
			}
			if !yield(point, cells) {
				return
			}
		}
	}
}
