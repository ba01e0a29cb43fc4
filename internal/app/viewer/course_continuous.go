package viewer

import (
	"context"
	"math"

	"github.com/zealot-sim/zealot/internal/runs/family/continuous"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// drift is one run of continuous opinions at even steps of time, as far as it has been played.
type drift struct {
	Step   float64 `json:"step"`
	Points []point `json:"points"`

	nodes []int // those that are followed
	gauge continuous.Gauge
	isEnd bool // the last point has the run's end
}

// point is such a run at one time.
type point struct {
	Mean         float64 `json:"mean"`
	Variance     float64 `json:"variance"`
	Disagreement any     `json:"disagreement"`
	Opinions     []int   `json:"opinions"` // of some nodes, in thousandths of the range; -1 for one that is not there yet
}

func newDrift(r *playback.Player) *drift {
	const mostLines, firstStep = 100, 0.125
	d := &drift{Step: r.Scenario.Until / curvePoints, Points: []point{}}
	if r.Scenario.About.UntilConsensus { // nobody knows how long it will be
		d.Step = firstStep
	}
	lines := min(len(r.Position), mostLines)
	for i := range lines {
		d.nodes = append(d.nodes, i*(len(r.Position)-1)/max(lines-1, 1))
	}
	d.gauge.Start(r.Network.Graph)
	return d
}

// driftUpTo is courseUpTo for continuous opinions. Where a run outgrows its points, it keeps every other one.
func (p *player) driftUpTo(ctx context.Context, t float64) (*course, error) {
	if p.course == nil {
		p.course = &course{N1: []int32{}, Links: []any{}, Drift: newDrift(p.run)}
	}
	c, d := p.course, p.course.Drift
	for !d.isEnd && float64(len(d.Points))*d.Step <= t*(1+1e-9) {
		if err := p.playTo(ctx, min(float64(len(d.Points))*d.Step, t), nil); err != nil {
			return nil, err
		}
		d.measure(p.run)
		d.isEnd = p.run.Scenario.About.UntilConsensus && p.run.IsOver()
		if len(d.Points) > curvePoints+1 && !d.isEnd {
			d.halve()
		}
	}
	return c, nil
}

func (d *drift) measure(r *playback.Player) {
	sample, scale := d.gauge.MeasurePlayed(r), r.Scenario.About.Continuous
	next := point{Mean: sample.Mean, Variance: sample.Variance, Disagreement: orNull(sample.Disagreement)}
	for _, node := range d.nodes {
		place := math.Round(1000 * (r.Position[node] - scale.Low) / (scale.High - scale.Low))
		if math.IsNaN(place) {
			place = -1
		}
		next.Opinions = append(next.Opinions, int(place))
	}
	d.Points = append(d.Points, next)
}

func (d *drift) halve() {
	var kept []point
	for i := 0; i < len(d.Points); i += 2 {
		kept = append(kept, d.Points[i])
	}
	d.Points, d.Step = kept, 2*d.Step
}
