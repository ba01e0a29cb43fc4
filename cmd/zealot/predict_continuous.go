package main

import (
	"context"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// continuousTable is tableFor where opinions are continuous.
func (p *predictor) continuousTable() ([]string, scenarioPrinter, error) {
	switch {
	case p.table == "spread":
		return nil, nil, problem.New("--spread is for discrete opinions; without it, predict gives the variance and the disagreement of continuous ones")
	case p.table == "by-zealot" || p.table == "edges" || p.opinion != nil || p.method != nil:
		return nil, nil, problem.New("--by-zealot, --edges, --opinion and --method are for discrete opinions; for continuous ones, use --nodes or --at alone")
	case p.table == "nodes":
		return []string{"scenario", "node", "name", "mean"}, p.printContinuousNodes, nil
	case p.table == "at":
		return []string{"scenario", "t", "mean"}, p.printContinuousCourse, nil
	}
	return []string{"scenario", "mean", "variance", "disagreement", "method"}, p.printContinuousEquilibrium, nil
}

func widthOf(s *config.Scenario) float64 { return s.About.Continuous.High - s.About.Continuous.Low }

// zeroIfTiny drops what the solver's rounding leaves of a 0, which would be printed as -2.05e-15.
func zeroIfTiny(x, scale float64) float64 {
	if math.Abs(x) < 1e-10*scale {
		return 0
	}
	return x
}

var redrawnNote = theory.Redrawn.String() + ", so there is no exact answer; simulate it with `zealot run`"

func predictContinuous(ctx context.Context, s *config.Scenario) (theory.ContinuousPrediction, error) {
	if unknown := math.NaN(); s.Network.Redrawn {
		return theory.ContinuousPrediction{Mean: unknown, Variance: unknown, Disagreement: unknown, Method: "simulate", Note: redrawnNote}, nil
	}
	m, err := s.ContinuousModelOf(0)
	if err != nil {
		return theory.ContinuousPrediction{}, err
	}
	return theory.PredictContinuous(ctx, m)
}

func (p *predictor) printContinuousEquilibrium(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	e, err := predictContinuous(ctx, s)
	if err != nil {
		return err
	}
	p.note(s, e.Note)
	width := widthOf(s)
	return out.Row(s.Name, zeroIfTiny(e.Mean, width), zeroIfTiny(e.Variance, 1e-6*width*width), zeroIfTiny(e.Disagreement, 1e-6*width*width), e.Method)
}

func (p *predictor) printContinuousNodes(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	e, err := predictContinuous(ctx, s)
	if err != nil {
		return err
	}
	if e.Means == nil {
		p.note(s, e.Note)
	}
	for v, mean := range e.Means {
		e.Means[v] = zeroIfTiny(mean, widthOf(s))
	}
	return printNodeMeans(out, s, e.Means)
}

func (p *predictor) printContinuousCourse(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	m, err := s.ContinuousModelOf(0)
	means, note := slices.Repeat([]float64{math.NaN()}, len(p.times)), redrawnNote
	if err == nil && !s.Network.Redrawn {
		means, note, err = theory.ContinuousMeansAt(ctx, m, p.times)
	}
	if err != nil {
		return err
	}

	p.note(s, note)
	for i, mean := range means {
		if err := out.Row(s.Name, p.times[i], zeroIfTiny(mean, widthOf(s))); err != nil {
			return err
		}
	}
	return nil
}
