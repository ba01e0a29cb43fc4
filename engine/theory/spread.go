package theory

import (
	"context"
	"math"

	"github.com/zealot-sim/zealot/engine"
)

// Spread is what is known of a model beyond its mean. What is not known is NaN, and Note then says why for the first two.
type Spread struct {
	SDN1          float64 // at equilibrium
	ActiveLinks   float64 // likewise: the share of the edges' weight whose ends disagree
	ConsensusTime float64 // the mean, from the model's start
	Note          string
}

// SpreadOf takes about a minute at the largest size.
func SpreadOf(ctx context.Context, m engine.Model) (Spread, error) {
	if err := m.Validate(); err != nil {
		return Spread{}, err
	}
	s := Spread{SDN1: math.NaN(), ActiveLinks: math.NaN(), ConsensusTime: math.NaN()}
	m.StopAtConsensus = stoppingMatters(m)
	if obstacle := obstacleOf(m); obstacle != "" {
		s.Note = obstacle.String()
		return s, nil
	}
	c := takeCensus(m)
	isUniform := m.Graph.IsComplete() && m.Activity == nil
	if isUniform {
		s.ConsensusTime = consensusTime(m, c)
	}

	var err error
	switch {
	case c.zealots == 0 && m.Noise == 0:
		s.Note = "there are no zealots, so the end depends on the start"
	case isUniform:
		s.SDN1, s.ActiveLinks = completeSpread(c, max(m.Opinions, 2), m.Noise)
	default:
		var moments secondMoments
		moments, s.Note, err = secondMomentsOf(ctx, m)
		if s.Note == "" && err == nil {
			s.SDN1, s.ActiveLinks = moments.sdN1, moments.activeLinks
		}
	}
	return s, err
}

// completeSpread rests on all free nodes being alike, so that one number is the covariance of any two.
func completeSpread(c census, opinions int, noise float64) (sd, links float64) {
	n, free := float64(c.nodes), float64(c.nodes-c.zealots)
	disagreeing := n * n
	for opinion, zealots := range c.byOpinion[:opinions] {
		x := completeFreeMean(c.nodes, c.zealots, zealots, float64(opinions), noise)
		correlation := (1 - noise) / (n - 1 - (1-noise)*(free-2))
		mean, variance := float64(zealots)+free*x, free*x*(1-x)*(1+(free-1)*correlation)
		disagreeing -= mean*mean + variance
		if opinion == 1 {
			sd = math.Sqrt(variance)
		}
	}
	return sd, disagreeing / (n * (n - 1))
}
