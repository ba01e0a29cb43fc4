package viewer

import (
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/producer/stream"
)

// opinionBins is into how many bins Summary.Histogram cuts the range of continuous opinions.
const opinionBins = 50

// outcomes follows a scenario of continuous opinions by its table positions. Once it has had all of that, its figures are those of
// the query outcome.
type outcomes struct {
	scenario         *config.Scenario
	ending           map[int]*endingRun // by task
	means, variances observe.Moments
	bins             [opinionBins]float64
}

// endingRun is the run whose positions are coming.
type endingRun struct {
	run      int32
	opinions observe.Moments
}

func (o *outcomes) add(f stream.Frame) {
	if f.Schema.Name != table.Positions {
		return
	}
	rows, scale, nodes := table.PositionsOf(f.Batch), o.scenario.About.Continuous, o.scenario.N
	for i, opinion := range rows.Last {
		r := o.ending[f.Task]
		if r == nil || r.run != rows.Run[i] {
			r = &endingRun{run: rows.Run[i]}
			o.ending[f.Task] = r
		}
		r.opinions.Add(opinion)
		bin := int((opinion - scale.Low) / (scale.High - scale.Low) * opinionBins)
		o.bins[min(max(bin, 0), opinionBins-1)]++

		if r.opinions.Count() == nodes {
			o.means.Add(r.opinions.Mean())
			o.variances.Add(math.Pow(r.opinions.SD(), 2) * float64(nodes-1) / float64(nodes))
		}
	}
}

func (o *outcomes) summary() Summary {
	out := unknownSummary(o.means.Count(), 1)
	out.Mean, out.Stderr = o.means.Mean(), o.means.Stderr()
	out.Variance, out.VarianceStderr = o.variances.Mean(), o.variances.Stderr()

	all := 0.0
	for _, count := range o.bins {
		all += count
	}
	for i := 0; all > 0 && i < len(o.bins); i++ {
		out.Histogram = append(out.Histogram, o.bins[i]/all)
	}
	return out
}
