package observe

import (
	"sort"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// dwell adds up how long a run spends at each value of N1 within a window.
type dwell struct {
	window [2]float64
	times  []float64 // by N1

	n1        int32
	since     float64 // up to when the times are added up
	low, high int32   // of the values within the window so far
}

func (d *dwell) start(n1 int) {
	d.n1, d.since = int32(n1), d.window[0]
	d.low, d.high = d.n1, d.n1
}

func (d *dwell) play(e *engine.Events) {
	from := sort.Search(len(e.T), func(i int) bool { return e.T[i] > d.window[0] })
	to := sort.Search(len(e.T), func(i int) bool { return e.T[i] > d.window[1] })
	if from > 0 {
		d.start(int(e.N1[from-1]))
	}

	times, n1, since, low, high := d.times, d.n1, d.since, d.low, d.high
	after := e.N1[from:to]
	for i, t := range e.T[from:to] {
		times[n1] += t - since
		n1, since = after[i], t
		low, high = min(low, n1), max(high, n1)
	}
	d.n1, d.since, d.low, d.high = n1, since, low, high
}

// end appends the run's rows. The run keeps its last value to the end of the window.
func (d *dwell) end(run int32, b *table.Batch) {
	d.times[d.n1] += d.window[1] - d.since
	rows := table.DwellOf(b)
	for n1 := d.low; n1 <= d.high; n1++ {
		if d.times[n1] > 0 {
			rows.Run = append(rows.Run, run)
			rows.N1 = append(rows.N1, n1)
			rows.Time = append(rows.Time, d.times[n1])
		}
		d.times[n1] = 0
	}
	rows.Store(b)
}
