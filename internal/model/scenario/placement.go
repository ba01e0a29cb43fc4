package scenario

import (
	"math"
	"regexp"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
)

func (b *builder) namedPlacement(names []Literal) (engine.Placement, error) {
	nodes, err := b.nodes.named(names)
	b.warnOfAmbiguity(names, nodes)
	return engine.Placement{Among: nodes, InOrder: true}, err
}

// placement is for zealots of the given opinion. It goes by the edges of g, which is the model's graph or its Original.
func (b *builder) placement(spec Placement, opinion int, g *graph.Graph) (p engine.Placement, err error) {
	if spec.Where != nil {
		p.Among, err = b.nodes.where(spec.Where)
		if err != nil {
			return p, err
		}
	}
	switch {
	case spec.Highest != nil:
		return b.byAttribute(*spec.Highest, p.Among)
	case spec.Place == HighestDegree, spec.Place == LowestDegree:
		return engine.Placement{Among: g.ByDegree(p.Among, spec.Place == HighestDegree), InOrder: true}, nil
	case spec.Place == PageRank:
		return engine.Placement{Among: g.ByScore(p.Among, g.PageRank()), InOrder: true}, nil
	case spec.Place == Optimal:
		return b.optimal(p.Among, opinion, g), nil
	}
	return p, nil
}

// byAttribute orders those of the candidates that have an attribute, from its highest value down.
func (b *builder) byAttribute(attribute Literal, candidates []int32) (engine.Placement, error) {
	values, err := b.nodes.ranks(attribute)
	if err != nil {
		return engine.Placement{}, err
	}
	all := b.Model.Graph.ByScore(candidates, values)
	ranked := slices.DeleteFunc(all, func(v int32) bool { return math.IsNaN(values[v]) })
	if lacking := len(all) - len(ranked); lacking > 0 {
		b.warn(attribute.Line, "%d of the %d candidates have no %s, and are never chosen", lacking, len(all), attribute.Text)
	}
	return engine.Placement{Among: ranked, InOrder: true}, nil
}

// ranks is numbers for an attribute that may also hold dates, as a workbook gives them. Those are in the order of their texts.
func (f nodeFinder) ranks(attribute Literal) ([]float64, error) {
	key, err := f.attribute(attribute)
	if err != nil {
		return nil, err
	}
	for text := range f.valuesOf(key) {
		if !isoDate.MatchString(text) {
			return f.numbers(attribute)
		}
	}

	dates := slices.Sorted(f.valuesOf(key))
	ranks := slices.Repeat([]float64{math.NaN()}, f.graph.Len())
	for v := range ranks {
		if date, ok := f.graph.Attribute(v, key); ok {
			rank, _ := slices.BinarySearch(dates, date)
			ranks[v] = float64(rank)
		}
	}
	return ranks, nil
}

var isoDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$`)
