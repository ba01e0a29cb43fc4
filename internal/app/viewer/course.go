package viewer

import (
	"context"

	"github.com/zealot-sim/zealot/internal/runs/observe"
)

// course is one run at the points of the mean curve, as far as it has been played.
type course struct {
	N1     []int32     `json:"n1"`
	Shares [][]float64 `json:"shares"` // by opinion
	Links  []any       `json:"active_links"`
	Drift  *drift      `json:"drift,omitempty"` // in place of those, where opinions are continuous

	sampler observe.Sampler
}

func (p *player) courseUpTo(ctx context.Context, t float64) (*course, error) {
	if p.run.Position != nil {
		return p.driftUpTo(ctx, t)
	}
	r, end := p.run, horizon(p.run.Scenario)
	if p.course == nil {
		p.course = &course{N1: []int32{}, Shares: make([][]float64, r.Scenario.About.Opinions), Links: []any{}}
		p.course.sampler = observe.Sampler{
			Grid:   observe.Grid{Step: end / curvePoints, Points: curvePoints + 1},
			Links:  observe.NewLinks(r.Scenario, r.Network.Graph),
			Groups: observe.NewGroups(r.Network.Graph, "", r.Scenario.About.Opinions),
			Take:   p.course.take,
		}
		p.course.sampler.Start(r.Opinion, r.N1)
	}
	c := p.course
	if err := p.playTo(ctx, t, c.sampler.Play); err != nil {
		return nil, err
	}
	if t >= end {
		return c, c.sampler.End()
	}
	return c, c.sampler.Reach(t)
}

func (c *course) take(s observe.Samples) error {
	c.N1 = append(c.N1, s.N1...)
	for point, links := range s.Links {
		c.Links = append(c.Links, orNull(links))
		counts, nodes := s.Counts[point*len(c.Shares):][:len(c.Shares)], int32(0)
		for _, count := range counts {
			nodes += count
		}
		for opinion, count := range counts {
			c.Shares[opinion] = append(c.Shares[opinion], float64(count)/float64(nodes))
		}
	}
	return nil
}
