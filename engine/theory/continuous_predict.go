package theory

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
)

// ContinuousPrediction is the exact equilibrium of continuous opinions after the last intervention, as a mean over runs. What is not
// known is NaN, and Note then says why.
type ContinuousPrediction struct {
	Mean, Variance, Disagreement float64
	Means                        []float64 // of each node; nil if none is known
	Method                       string    // "theorem", "linear_system" or "simulate"
	Note                         string
}

const periodicNote = "some nodes that all move at once pass their opinions round for ever, so there is no equilibrium"

func unknownMean(note string) ContinuousPrediction {
	return ContinuousPrediction{Mean: math.NaN(), Variance: math.NaN(), Disagreement: math.NaN(), Method: "simulate", Note: note}
}

// PredictContinuous finds a model's equilibrium without simulating, where that is possible. Each mean is right to within 1e-8 of the
// range.
func PredictContinuous(ctx context.Context, m continuous.Model) (ContinuousPrediction, error) {
	if err := m.Validate(); err != nil {
		return ContinuousPrediction{}, err
	}
	if obstacle := ContinuousObstacle(m); obstacle != "" {
		return predictByTheorem(m, obstacle+", so there is no exact answer; simulate it with `zealot run`"), nil
	}
	if m.Cast.Contacts != nil {
		return unknownMean(endingNote), nil
	}

	p, err := predictBySystem(ctx, m)
	if errors.Is(err, errUnsolved) || errors.Is(err, errTooLong) {
		return unknownMean(err.Error() + "; simulate it with `zealot run`"), nil
	}
	return p, err
}

// predictByTheorem serves nodes that only ever average. Zealots that are placed at random then all count alike, as in the voter model.
func predictByTheorem(m continuous.Model, otherwise string) ContinuousPrediction {
	onlyAverages := m.Rule == continuous.DeGroot || (m.Rule == continuous.Deffuant && isLinear(m) && m.Mu > 0)
	zealotsRingAlike := !m.Mutual || m.Cast.Activity == nil
	if _, obstacle := Theorem(m.Cast); obstacle != "" || !onlyAverages || !zealotsRingAlike || m.Noise > 0 {
		return unknownMean(otherwise)
	}

	p, zealots := unknownMean("only the mean is known exactly, as that of the zealots' opinions"), 0
	p.Mean, p.Method = 0, "theorem"
	opinions, counts := m.LastingZealots()
	for i, count := range counts {
		p.Mean += float64(count) * opinions[i]
		zealots += count
	}
	p.Mean /= float64(zealots)
	return p
}

func predictBySystem(ctx context.Context, m continuous.Model) (ContinuousPrediction, error) {
	s, sys, known, err := finalSystem(ctx, m)
	if err != nil || !known {
		return predictByTheorem(m, drawnNote), err
	}
	if m.Synchronous && s.levels.law.isPeriodic(sys.anchors) {
		return unknownMean(periodicNote + "; use --at"), nil
	}
	e, err := sys.solve()
	if err != nil {
		return ContinuousPrediction{}, err
	}

	p := unknownMean("")
	p.Method = "linear_system"
	for _, level := range e.Means {
		p.Means = append(p.Means, s.levels.opinionAt(level))
	}
	mean, variance := continuous.MeanAndVariance(p.Means)
	p.Mean = mean

	scatter, err := scatterOf(ctx, m, s, sys)
	if scatter.note != "" || err != nil {
		p.Note = "the variance and the disagreement are not known, as " + scatter.note
		return p, err
	}
	p.Variance = variance + scatter.variance
	p.Disagreement = continuous.Disagreement(m.Cast.Graph, p.Means, nil, nil) + scatter.disagreement
	return p, nil
}

// finalSystem returns the equations after the last intervention. It follows the means up to then only if they still matter after it.
func finalSystem(ctx context.Context, m continuous.Model) (s Setting, sys system, known bool, _ error) {
	held, fixed, err := m.Cast.FixedZealots()
	if err != nil {
		return s, sys, false, err
	}
	turns := m.Cast.Schedule()
	if hasBackfired := slices.Contains(held, 0); fixed && !hasBackfired {
		s = settingWith(m, held)
		sys = s.system(nil)
		if sys.unreached == 0 || len(turns) == 0 {
			return s, sys, true, nil
		}
	}

	t, known, err := startLevels(m)
	if err != nil || !known {
		return s, sys, false, err
	}
	last := 0.0
	if len(turns) > 0 {
		last = turns[len(turns)-1].At
	}
	sums, err := follow(ctx, t, turns, []float64{last})
	if err != nil || len(sums) == 0 {
		return s, sys, false, err
	}
	return t.Setting, t.system(nil), true, nil
}

// scatter is what chance adds to the variance and the disagreement of the nodes' means. The note says why it is not known.
type scatter struct {
	variance, disagreement float64
	note                   string
}

func scatterOf(ctx context.Context, m continuous.Model, s Setting, sys system) (scatter, error) {
	const mostWork = 2e8
	n := len(s.Held)
	allAgree := len(sys.anchors) == 1 && sys.unreached == n && len(s.FreeNodes()) == n && !hasFixedNode(s)
	forgetsStart := sys.unreached == 0 && m.Rule == continuous.DeGroot
	isPlain := len(m.Cast.Interventions) == 0 && !slices.ContainsFunc(m.Cast.Zealots, func(g engine.Group) bool { return g.Stubbornness == 0 })

	switch {
	case m.Noise > 0 || m.Rule == continuous.Deffuant:
		return scatter{note: "they depend on the chance of the rings; simulate it with `zealot run`"}, nil
	case allAgree, forgetsStart, m.Initial != nil && (sys.anchors == nil || m.Synchronous):
		return scatter{}, nil
	case sys.anchors != nil:
		return scatter{note: "chance decides where some groups agree; simulate it with `zealot run`"}, nil
	case !isPlain || float64(n)*float64(n+len(sys.columns)) > mostWork:
		return scatter{note: "the start is random; give `initial` another form, or simulate it with `zealot run`"}, nil
	}
	return scatterOfRandomStart(ctx, m, s, sys)
}

func hasFixedNode(s Setting) bool {
	return slices.ContainsFunc(s.FreeNodes(), func(v int32) bool { return !s.levels.law.follows(int(v)) })
}

// scatterOfRandomStart adds up what each node's own uniform opinion does to all the others, as those opinions are independent.
func scatterOfRandomStart(ctx context.Context, m continuous.Model, s Setting, sys system) (all scatter, _ error) {
	ofUniform := (m.High - m.Low) * (m.High - m.Low) / 12
	law, solver := s.levels.law, newSolver(sys.matrix)
	for _, v := range s.FreeNodes() {
		pull := unit(len(s.Held), v)
		if law.follows(int(v)) {
			pull[v] = law.hold[v] / law.speed[v]
		}
		effect, err := solver.solve(pull, exact)
		if err != nil {
			return scatter{}, errUnsolved
		}
		if ctx.Err() != nil {
			return scatter{}, context.Cause(ctx)
		}

		_, variance := continuous.MeanAndVariance(effect)
		all.variance += ofUniform * variance
		all.disagreement += ofUniform * continuous.Disagreement(m.Cast.Graph, effect, nil, nil)
	}
	return all, nil
}
