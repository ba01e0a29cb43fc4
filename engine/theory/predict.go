package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Prediction is a model's exact equilibrium after its last intervention. What is not known is NaN, and Note then
// says why.
type Prediction struct {
	MeanN1 float64
	Means  []float64 // each node's chance of holding 1; nil if none is known
	Method string    // "theorem", "linear_system", "depends_on_start" or "simulate"
	Note   string
}

// Predict finds a model's equilibrium without simulating, where that is possible.
func Predict(m engine.Model) (Prediction, error) { return PredictOpinion(m, 1) }

// PredictOpinion is Predict with any opinion in the place of 1.
func PredictOpinion(m engine.Model, opinion int) (Prediction, error) {
	if err := m.Validate(); err != nil {
		return Prediction{}, err
	}
	if opinions := cmp.Or(m.Opinions, 2); opinion < 0 || opinion >= opinions {
		return Prediction{}, problem.New("there is no opinion %d; give one from 0 to %d", opinion, opinions-1)
	}
	switch obstacle := obstacleOf(m); {
	case obstacle == hasContacts:
		return unknown("simulate", endingNote), nil
	case obstacle != "":
		return unknown("simulate", "%s, so there is no exact answer; simulate it with `zealot run`", obstacle), nil
	}
	held, fixed, err := m.FixedZealots()
	if err != nil {
		return Prediction{}, err
	}
	if !fixed {
		return predictDrawn(m, opinion), nil
	}
	p, err := predictFixed(newSetting(m, held).about(opinion, m.Initial))
	if errors.Is(err, errUnsolved) {
		return unknown("simulate", "%v; simulate it with `zealot run`", err), nil
	}
	return p, err
}

func unknown(method, note string, args ...any) Prediction {
	return Prediction{MeanN1: math.NaN(), Method: method, Note: fmt.Sprintf(note, args...)}
}

// predictFixed serves zealots that are the same in every run. Where they do not reach every node, it solves for the
// lowest start and for the highest.
func predictFixed(s Setting) (Prediction, error) {
	if n := len(s.Held); s.Noise == 0 && len(s.FreeNodes()) == n { // which needs no solving
		p := dependsOnStart(n, n, 0, float64(n))
		p.Means = slices.Repeat([]float64{math.NaN()}, n)
		return p, nil
	}
	s.Start = 0
	low, err := s.Solve()
	if err != nil {
		return Prediction{}, err
	}
	if low.Unreached == 0 {
		return Prediction{MeanN1: low.N1(), Means: low.Means, Method: "linear_system"}, nil
	}

	s.Start = 1
	high, err := s.Solve()
	if err != nil {
		return Prediction{}, err
	}
	p := dependsOnStart(low.Unreached, len(low.Means), low.N1(), high.N1())
	p.Means = low.Means
	for v, mean := range high.Means {
		if mean-low.Means[v] > 2*mostError {
			p.Means[v] = math.NaN()
		}
	}
	return p, nil
}

func dependsOnStart(unreached, nodes int, low, high float64) Prediction {
	return unknown("depends_on_start",
		"no zealot reaches %d of the %d nodes, so the answer depends on the start: the mean of N1 lies between %.6g and %.6g",
		unreached, nodes, low, high)
}

// predictDrawn serves zealots that differ from run to run.
func predictDrawn(m engine.Model, opinion int) (p Prediction) {
	c, g := takeCensus(m), m.Graph
	_, obstacle := Theorem(m)
	switch {
	case obstacle == "":
		p = Prediction{MeanN1: float64(c.nodes) * float64(c.byOpinion[opinion]) / float64(c.zealots), Method: "theorem"}
	case c.zealots == 0 && m.Noise == 0:
		return unknown("depends_on_start", "%s, so the answer depends on the start; simulate it with `zealot run`", obstacle)
	case g.IsComplete():
		mean := CompleteMean(c.nodes, c.zealots, c.byOpinion[opinion], cmp.Or(m.Opinions, 2), m.Noise)
		p = Prediction{MeanN1: mean, Method: "linear_system"}
	case !g.Connected() && m.Noise == 0:
		return unknown("depends_on_start",
			"%s: %d nodes lie outside its largest component, and for those that no zealot reaches the answer depends on the start; "+
				"set `component: largest`, or simulate it", obstacle, g.Len()-g.LargestComponent().Len())
	default:
		return unknown("simulate",
			"%s and the zealots differ from run to run, so there is no exact answer; simulate it with `zealot run`", obstacle)
	}

	if membersAreAlike := !c.chosen && !c.addedFree && (c.added == 0 || g.IsComplete()); membersAreAlike {
		p.Means = meansOfEqualMembers(m, opinion, p.MeanN1)
	}
	return p
}

// meansOfEqualMembers shares out the mean of N1, where all the added nodes are zealots.
func meansOfEqualMembers(m engine.Model, opinion int, meanN1 float64) []float64 {
	var added []float64
	for _, turn := range m.Schedule() {
		if turn.Cause != engine.Add {
			continue
		}
		mean := 0.0
		if turn.Opinion == opinion {
			mean = 1
			meanN1 -= float64(turn.Count)
		}
		added = append(added, slices.Repeat([]float64{mean}, turn.Count)...)
	}
	members := m.Graph.Len()
	return slices.Concat(slices.Repeat([]float64{meanN1 / float64(members)}, members), added)
}
