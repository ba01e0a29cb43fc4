package theory

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
)

// Method is a way of finding the course of a model without simulating it.
type Method struct {
	Name    string
	IsExact bool
	Serves  string // which models, in words

	follow func(ctx context.Context, m engine.Model, times []float64) (Curves, error)
}

// Curves is what a Method gives at some times. Where a value is not known it is NaN, and Note says why if that is a mean of N1.
type Curves struct {
	MeanN1, ActiveLinks []float64
	Note                string
}

// Methods lists them all, with the exact one first.
func Methods() []Method {
	const byCounts = "two opinions on an undirected graph without weights, under any rule that sees only the counts among a node's sources"
	return []Method{
		{Name: "exact", IsExact: true, Serves: "the voter rule, with zealots that are the same in every run", follow: followExactly},
		{Name: "mean_field", Serves: byCounts, follow: approximateBy(meanField{})},
		{Name: "pair", Serves: byCounts, follow: approximateBy(pairApproximation{})},
	}
}

// Follow returns a model's curves at the times, which ascend.
func (method Method) Follow(ctx context.Context, m engine.Model, times []float64) (Curves, error) {
	if method.follow == nil {
		return Curves{}, errors.New("there is no such method; take one from Methods")
	}
	if err := m.Validate(); err != nil {
		return Curves{}, err
	}
	return method.follow(ctx, m, times)
}

func unknownCurves(times []float64, note string) Curves {
	unknown := slices.Repeat([]float64{math.NaN()}, len(times))
	return Curves{MeanN1: unknown, ActiveLinks: slices.Clone(unknown), Note: note}
}

func followExactly(ctx context.Context, m engine.Model, times []float64) (Curves, error) {
	course, err := MeansAt(ctx, m, times)
	curves := unknownCurves(times, course.Note)
	copy(curves.MeanN1, course.MeanN1)
	return curves, err
}
