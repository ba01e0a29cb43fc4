package theory

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine"
)

// The equations of the pairs serve so many free nodes, and a complete graph of so many nodes.
const mostSpreadNodes, mostListedNodes = 2500, 300

// Edge is one of a graph, in which the source influences the target.
type Edge struct {
	Source, Target int32
	Discord        float64 // the chance that its ends disagree at equilibrium
}

// EdgesOf returns each edge of a voter model with its discord, and an undirected one only from its lower node. The mean of those, by
// the edges' weights, is Spread.ActiveLinks. Where they are not known it returns none, and the note says why.
func EdgesOf(ctx context.Context, m engine.Model) (edges []Edge, note string, _ error) {
	moments, note, err := secondMomentsOf(ctx, m)
	return moments.edges, note, err
}

// secondMoments is what the covariances of the nodes give, at equilibrium.
type secondMoments struct {
	sdN1, activeLinks float64
	edges             []Edge
}

func secondMomentsOf(ctx context.Context, m engine.Model) (_ secondMoments, note string, _ error) {
	s, note, err := lastSetting(m)
	switch {
	case note != "" || err != nil:
		return secondMoments{}, note, err
	case m.Graph.IsComplete() && m.Graph.Len() > mostListedNodes:
		return secondMoments{}, fmt.Sprintf("a complete graph may have %d nodes for this", mostListedNodes), nil
	case len(s.FreeNodes()) > mostSpreadNodes:
		return secondMoments{}, fmt.Sprintf("the graph has more than the limit of %d free nodes", mostSpreadNodes), nil
	}

	s.Graph = withListedEdges(s.Graph)
	moments, note, err := s.secondMoments(ctx)
	if errors.Is(err, errUnsolved) || errors.Is(err, errPairsUnsolved) {
		return secondMoments{}, err.Error(), nil
	}
	return moments, note, err
}

// secondMoments needs the covariances of holding 1, and their sum over all opinions. With two, that is twice the first.
func (s Setting) secondMoments(ctx context.Context) (m secondMoments, note string, _ error) {
	n := s.Graph.Len()
	means, ofOne, ofAll := make([][]float64, s.Opinions), make([]float64, n), make([]float64, n)
	for opinion := range means {
		e, err := s.about(opinion, engine.Initial{}).Solve()
		switch {
		case err != nil:
			return m, "", err
		case e.stiff:
			return m, "", errPairsUnsolved
		case e.Unreached > 0:
			return m, fmt.Sprintf("no zealot reaches %d nodes, so the end depends on the start", e.Unreached), nil
		}
		means[opinion] = e.Means
		for v, x := range e.Means {
			ofAll[v] += x * (1 - x)
			if opinion == 1 {
				ofOne[v] = x * (1 - x)
			}
		}
	}

	p := newPairs(s)
	covariances, err := p.solve(ctx, ofOne)
	if err != nil {
		return m, "", err
	}
	m.sdN1 = math.Sqrt(max(sum(covariances), 0))
	factor := 2.0
	if s.Opinions > 2 {
		factor = 1
		covariances, err = p.solve(ctx, ofAll)
		if err != nil {
			return m, "", err
		}
	}

	m.edges, m.activeLinks = s.discords(func(u, v int32) float64 {
		agreement := factor * p.at(covariances, u, v)
		for _, x := range means {
			agreement += x[u] * x[v]
		}
		return max(1-agreement, 0)
	})
	return m, "", nil
}

// discords lists the edges, and returns their mean discord by weight.
func (s Setting) discords(between func(u, v int32) float64) (edges []Edge, mean float64) {
	var all float64
	for v := range int32(s.Graph.Len()) {
		for u, weight := range s.Graph.Weighted(int(v)) {
			if s.Graph.Directed() || u < v {
				edge := Edge{Source: u, Target: v, Discord: between(u, v)}
				edges = append(edges, edge)
				mean += weight * edge.Discord
				all += weight
			}
		}
	}
	return edges, mean / all
}
