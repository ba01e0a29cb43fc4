package report

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// opinionFigures draws the nodes' opinions over time, in each scenario's first run.
func (q *inquiry) opinionFigures(a arrangement) []figure {
	const mostInFigure, mostInPanel = 1200, 300
	shown := a.shown()
	most := min(mostInFigure/len(shown), mostInPanel)

	f := figure{name: "opinions", title: "Each node's opinion over time", columns: a.columns}
	f.caption = "The first run. A node's line has the colour of its first opinion, and is black while the node is a zealot."
	if !every(shown, func(c *scenario) bool { return c.N <= most }) {
		f.caption += fmt.Sprintf(" Of a larger network, %d nodes are drawn, and a zealot of each opinion.", most)
	}
	f.caption += a.remark()

	for _, c := range shown {
		p := newPanel(c.title(), timeLabel, "Opinion")
		for run, err := range q.dataset.Runs(c.Scenario, 0) {
			if err == nil && q.err == nil {
				err = q.drawOpinions(p, c, playback.PlayerOf(run), most)
			}
			if q.err == nil {
				q.err = err
			}
		}
		markInterventions(p, []*scenario{c})
		c.spanRange(p)
		f.panels = append(f.panels, p)
	}
	return []figure{f}
}

// trail is a stretch of one node's line, during which it is a zealot or is not.
type trail struct {
	points   plotter.XYs
	isZealot bool
}

// extend leaves out the points in the middle of a level stretch.
func (t *trail) extend(next plotter.XY) {
	if n := len(t.points); n >= 2 && t.points[n-1].Y == next.Y && t.points[n-2].Y == next.Y {
		t.points = t.points[:n-1]
	}
	t.points = append(t.points, next)
}

func (q *inquiry) drawOpinions(p *panel, c *scenario, run *playback.Player, most int) error {
	const steps = 200
	end := c.endOf(table.RunsOf(run.Summary))
	grid := observe.Grid{Step: end / steps, Points: steps + 1}
	if c.About.Continuous.Synchronous && end <= steps {
		grid = observe.Grid{Step: 1, Points: int(end) + 1}
	}

	nodes := nodesToDraw(run.Positions, most)
	trails := make([][]trail, len(nodes))
	for point := range grid.Points {
		if err := run.PlayTo(q.ctx, grid.Reach(point), nil); err != nil {
			return err
		}
		for i, node := range nodes {
			if opinion := run.Position[node]; !math.IsNaN(opinion) {
				trails[i] = extendTrails(trails[i], plotter.XY{X: grid.Time(point), Y: opinion}, run.Stubbornness[node] > 0)
			}
		}
	}

	zealotStyle := draw.LineStyle{Color: color.Black, Width: 1.2}
	var ofZealots []trail // drawn last, so that they lie on top
	for i, node := range nodes {
		shade := family.Continuous.Colour(float64(playback.Hundredths(c.About.Continuous, run.Positions.First[node])))
		for _, t := range trails[i] {
			if t.isZealot {
				ofZealots = append(ofZealots, t)
			} else {
				p.line(t.points, draw.LineStyle{Color: shade, Width: 0.4})
			}
		}
	}
	for _, t := range ofZealots {
		p.label("zealot", p.line(t.points, zealotStyle))
	}
	return nil
}

func extendTrails(trails []trail, next plotter.XY, isZealot bool) []trail {
	last := len(trails) - 1
	if last >= 0 {
		trails[last].extend(next)
	}
	if last < 0 || trails[last].isZealot != isZealot {
		trails = append(trails, trail{points: plotter.XYs{next}, isZealot: isZealot})
	}
	return trails
}

// nodesToDraw returns an even sample of so many nodes, and a zealot of each opinion that is there at the end.
func nodesToDraw(positions playback.Positions, most int) []int {
	all := make([]int, len(positions.Last))
	var zealots []int
	seen := map[float64]bool{}
	for node, opinion := range positions.Last {
		all[node] = node
		if positions.IsZealot[node] && !seen[opinion] {
			seen[opinion] = true
			zealots = append(zealots, node)
		}
	}
	return append(sampled(all, most), zealots...)
}
