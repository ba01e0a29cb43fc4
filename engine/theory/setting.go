package theory

import (
	"cmp"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Free marks a node that is no zealot in Setting.Held.
const Free = -1

// Setting is a voter model, or a linear model of continuous opinions, whose zealots are fixed and never change.
type Setting struct {
	Graph    *graph.Graph
	Held     []int8 // each zealot's opinion, and Free for the other nodes
	Opinions int
	Noise    float64
	Update   engine.Update
	Activity []float64 // nil for 1; it changes how soon the means settle and how they scatter, and not where
	Start    float64   // the chance that a free node starts at opinion 1; it matters only to unreached nodes

	inverted bool          // 1 stands for all opinions but one
	levels   *levels       // nil unless the opinions are continuous
	starts   []float64     // counts in place of a Start of NaN, and has one for each node
	deadline float64       // 0 for the equilibrium
	contacts *contact.Play // which the equilibrium takes as their Graph
}

var errDrawnZealots = problem.New("its zealots are drawn anew in every run, so no one set of nodes is best; " +
	"give them as `nodes`, or with `place: highest_degree`")

func errNoShares(obstacle Obstacle) error {
	return problem.New("%s, so no share can be computed exactly; simulate the candidates with `zealot run`", obstacle)
}

// nodesAreAlike reports whether it makes no difference which free nodes are converted.
func (s Setting) nodesAreAlike() bool {
	differOnTheWay := s.deadline > 0 && (math.IsNaN(s.Start) || s.Activity != nil)
	return s.Graph.IsComplete() && s.levels == nil && !differOnTheWay
}

// outcomes is one over the chance that noise gives 1.
func (s Setting) outcomes() float64 {
	if s.inverted {
		return float64(s.Opinions) / float64(s.Opinions-1)
	}
	return float64(s.Opinions)
}

// Inverted returns the setting in which 1 stands for every opinion but 1, and 0 for that. Raising its share lowers this one's.
// It is for the voter model only.
func (s Setting) Inverted() Setting {
	s.Held = slices.Clone(s.Held)
	for v, opinion := range s.Held {
		if opinion == 1 {
			s.Held[v] = 0
		} else if opinion != Free {
			s.Held[v] = 1
		}
	}
	s.Start, s.starts = 1-s.Start, slices.Clone(s.starts)
	turnRound(s.starts)
	s.inverted = !s.inverted
	return s
}

// FreeNodes lists the nodes that are not zealots.
func (s Setting) FreeNodes() (free []int32) {
	for v, opinion := range s.Held {
		if opinion == Free {
			free = append(free, int32(v))
		}
	}
	return free
}

// newSetting leaves Start NaN if the free nodes do not all start alike.
func newSetting(m engine.Model, held []int8) Setting {
	s := Setting{
		Graph: m.Graph, Held: held, Start: math.NaN(),
		Opinions: cmp.Or(m.Opinions, 2), Noise: m.Noise, Update: m.Update, Activity: m.Activity, contacts: m.Contacts,
	}
	switch given := m.Initial.Opinions; {
	case given == nil && m.Initial.Ones == 0:
		s.Start = 1 / float64(s.Opinions)
	case len(given) == 1 && given[0] == 1:
		s.Start = 1
	case len(given) == 1 && m.Initial.Ones == 0:
		s.Start = 0
	}
	return s
}

// SettingAt returns the setting in which some zealots of a model stand on a graph, with 1 standing for the given opinion.
func SettingAt(m engine.Model, g *graph.Graph, held []int8, opinion int) Setting {
	s := newSetting(m, slices.Clone(held)).about(opinion, m.Initial)
	s.Graph = g
	if math.IsNaN(s.Start) {
		s.setStarts(s.startsFrom(m.Initial, opinion))
	}
	return s
}

// startsFrom returns each free node's chance of starting with an opinion.
func (s Setting) startsFrom(initial engine.Initial, opinion int) []float64 {
	starts, free, given := make([]float64, len(s.Held)), s.FreeNodes(), initial.Opinions
	drawn := min(float64(initial.Ones)/float64(len(free)), 1)
	for _, v := range free {
		start := 1 / float64(s.Opinions)
		if given != nil {
			start = chanceOf(int(given[min(int(v), len(given)-1)]) == opinion)
		}
		starts[v] = float64(drawn*chanceOf(opinion == 1)) + float64((1-drawn)*start)
	}
	return starts
}

// setStarts takes each node's mean at the time 0. It keeps them only if those of the free nodes differ.
func (s *Setting) setStarts(means []float64) {
	s.Start, s.starts = 0, nil
	for i, v := range s.FreeNodes() {
		if i > 0 && means[v] != s.Start {
			s.Start, s.starts = math.NaN(), means
			return
		}
		s.Start = means[v]
	}
}

// SettingFor returns a model as it stands before its interventions, for choosing whom to convert to the given opinion. In the
// setting, 1 stands for that opinion. It fails unless the model is linear and its zealots are the same in every run.
func SettingFor(m engine.Model, opinion int) (Setting, error) {
	m.Interventions = nil
	if err := m.Validate(); err != nil {
		return Setting{}, err
	}
	switch obstacle := obstacleOf(m); {
	case obstacle == hasContacts:
		return Setting{}, errEndingContacts
	case obstacle != "":
		return Setting{}, errNoShares(obstacle)
	}
	held, fixed, err := m.FixedZealots()
	if err != nil {
		return Setting{}, err
	}
	if !fixed {
		return Setting{}, errDrawnZealots
	}
	return SettingAt(m, m.Graph, held, opinion), nil
}

// about returns the setting in which 1 stands for an opinion, and 0 for all others.
func (s Setting) about(opinion int, initial engine.Initial) Setting {
	if opinion == 1 {
		return s
	}
	s.Held = slices.Clone(s.Held)
	for v, held := range s.Held {
		if held != Free {
			s.Held[v] = int8(chanceOf(int(held) == opinion))
		}
	}
	if len(initial.Opinions) == 1 && !math.IsNaN(s.Start) {
		s.Start = chanceOf(int(initial.Opinions[0]) == opinion)
	}
	return s
}

func chanceOf(certain bool) float64 {
	if certain {
		return 1
	}
	return 0
}

// startsEngine is the first under which a target heeds a start that differs from node to node. Earlier ones keep their counts.
const startsEngine = 3

// SettingAfter returns a model as it stands after its interventions, with 1 standing for the given opinion. It reports false
// unless the equilibrium of that is known exactly.
func SettingAfter(m engine.Model, opinion int) (_ Setting, known bool) {
	if obstacleOf(m) != "" {
		return Setting{}, false
	}
	held, fixed, err := m.FixedZealots()
	if c := takeCensus(m); err == nil && !fixed && m.Graph.IsComplete() && c.added == 0 && !c.chosen { // any nodes are as good
		held, fixed = nil, true
		for o, zealots := range c.byOpinion {
			held = append(held, slices.Repeat([]int8{int8(o)}, zealots)...)
		}
		held = append(held, slices.Repeat([]int8{Free}, c.nodes-c.zealots)...)
	}
	if err != nil || !fixed {
		return Setting{}, false
	}

	s := newSetting(m, held).about(opinion, m.Initial)
	knowsEveryStart := m.Version == 0 || m.Version >= startsEngine
	if len(m.Interventions) == 0 && knowsEveryStart {
		return SettingAt(m, m.Graph, held, opinion), true
	}
	if len(m.Interventions) == 0 && !math.IsNaN(s.Start) {
		return s, true
	}
	s.Start = 0
	e, err := s.Solve()
	return s, err == nil && e.Unreached == 0
}
