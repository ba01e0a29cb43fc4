package theory

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
)

// mostSpreadNodes is the most free nodes for which the spread is found, on a graph that is not complete.
const mostSpreadNodes = 2500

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
		err = s.solve(ctx, m)
	}
	if errors.Is(err, errUnsolved) || errors.Is(err, errPairsUnsolved) {
		s.Note = err.Error()
		return s, nil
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

func (s *Spread) solve(ctx context.Context, m engine.Model) error {
	const mostListed = 300 // nodes of a complete graph with activity
	held, fixed, err := m.FixedZealots()
	setting := newSetting(m, held)
	switch {
	case err != nil:
		return err
	case !fixed:
		s.Note = "the zealots differ from run to run"
	case m.Graph.IsComplete() && m.Graph.Len() > mostListed:
		s.Note = fmt.Sprintf("a complete graph with activity may have %d nodes for this", mostListed)
	case len(setting.FreeNodes()) > mostSpreadNodes:
		s.Note = fmt.Sprintf("the graph has more than the limit of %d free nodes", mostSpreadNodes)
	default:
		setting.Start = 0
		setting.Graph = listed(m.Graph)
		return s.solveSetting(ctx, setting)
	}
	return nil
}

// listed returns a graph that stores its edges.
func listed(g *graph.Graph) *graph.Graph {
	if !g.IsComplete() {
		return g
	}
	return graph.ErdosRenyi(g.Len(), 1, false, 0)
}

// solveSetting needs the covariances of holding 1, and their sum over all opinions. With two, that is twice the first.
func (s *Spread) solveSetting(ctx context.Context, setting Setting) error {
	n := setting.Graph.Len()
	means, ofOne, ofAll := make([][]float64, setting.Opinions), make([]float64, n), make([]float64, n)
	for opinion := range means {
		e, err := setting.about(opinion, engine.Initial{}).Solve()
		switch {
		case err != nil:
			return err
		case e.stiff:
			return errPairsUnsolved
		case e.Unreached > 0:
			s.Note = fmt.Sprintf("no zealot reaches %d nodes, so the end depends on the start", e.Unreached)
			return nil
		}
		means[opinion] = e.Means
		for v, x := range e.Means {
			ofAll[v] += x * (1 - x)
			if opinion == 1 {
				ofOne[v] = x * (1 - x)
			}
		}
	}

	p := newPairs(setting)
	covariances, err := p.solve(ctx, ofOne)
	if err != nil {
		return err
	}
	sd, factor := math.Sqrt(max(sum(covariances), 0)), 2.0
	if setting.Opinions > 2 {
		factor = 1
		covariances, err = p.solve(ctx, ofAll)
		if err != nil {
			return err
		}
	}

	all, agreeing := 0.0, 0.0
	for v := range n {
		for u, weight := range setting.Graph.Weighted(v) {
			chance := factor * p.at(covariances, u, int32(v))
			for _, x := range means {
				chance += x[u] * x[v]
			}
			all += weight
			agreeing += weight * chance
		}
	}
	s.SDN1, s.ActiveLinks = sd, max(1-agreeing/all, 0)
	return nil
}
