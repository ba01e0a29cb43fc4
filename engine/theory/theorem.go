package theory

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/capability"
)

// Obstacle says why a theory does not cover a model, and is "" where it does. Datasets store its value, so the codes
// never change. String gives the words, which may.
type Obstacle string

const (
	otherRule            Obstacle = "rule=" // followed by its name
	partlyStubborn       Obstacle = "partly_stubborn"
	inactiveNodes        Obstacle = "inactive_nodes"
	noisy                Obstacle = "noise"
	noZealots            Obstacle = "no_zealots"
	notStronglyConnected Obstacle = "not_strongly_connected"
	notConnected         Obstacle = "not_connected"
	chosenZealots        Obstacle = "chosen_zealots"
	outsiders            Obstacle = "outsiders"
	stopsEarly           Obstacle = "until_consensus"
	rewired              Obstacle = "rewiring"
	hasContacts          Obstacle = "contacts"

	// Redrawn is for a graph that differs from run to run, of which a model shows only one.
	Redrawn Obstacle = "redrawn"
)

var obstacleWords = map[Obstacle]string{
	partlyStubborn:       "some zealots are only partly stubborn",
	inactiveNodes:        "some nodes have an activity of 0",
	noisy:                "there is noise",
	noZealots:            "there are no zealots",
	notStronglyConnected: "the graph is not strongly connected",
	notConnected:         "the graph is not connected",
	chosenZealots:        "the zealots are not placed at random",
	stopsEarly:           "the runs end at their first consensus",
	rewired:              "the network changes with the opinions",
	hasContacts:          "the contacts come and go",
	Redrawn:              "the graph is drawn anew in every run",
	outsiders:            "outsiders are added to a graph that is not complete",
}

// String returns a clause such as "there is noise".
func (o Obstacle) String() string {
	if rule, ok := strings.CutPrefix(string(o), string(otherRule)); ok {
		return "the rule is " + rule
	}
	return cmp.Or(obstacleWords[o], string(o))
}

// census counts what a model comes to after its last intervention.
type census struct {
	nodes, zealots int
	byOpinion      [engine.MaxOpinions]int // the zealots
	added          int
	addedFree      bool // some of the added nodes end as no zealots
	chosen         bool // some zealots are not drawn uniformly
}

func takeCensus(m engine.Model) (c census) {
	count := func(opinion, zealots int, place engine.Placement) {
		c.zealots += zealots
		c.byOpinion[opinion] += zealots
		c.chosen = c.chosen || (zealots > 0 && isChosen(place))
	}
	for _, group := range m.Zealots {
		if group.Stubbornness > 0 {
			count(group.Opinion, group.Count, group.Place)
		} else if group.Count > 0 && isChosen(group.Place) { // it narrows where later groups can fall
			c.chosen = true
		}
	}

	chosenUntil := 0.0 // up to then, a campaign on chosen nodes narrows where lasting zealots can fall
	for _, turn := range m.Schedule() {
		if turn.Count == 0 || turn.Cause == engine.Release {
			continue
		}
		lasts := turn.Stubbornness > 0 && !turn.Temporary
		if turn.Cause == engine.Add {
			c.added += turn.Count
			c.addedFree = c.addedFree || !lasts
		}
		switch narrowed := turn.At < chosenUntil; {
		case lasts:
			count(turn.Opinion, turn.Count, turn.Place)
			c.chosen = c.chosen || narrowed
		case turn.Temporary && (narrowed || isChosen(turn.Place)):
			chosenUntil = max(chosenUntil, m.Interventions[turn.Intervention].Until)
		}
	}
	c.nodes = m.Graph.Len() + c.added
	return c
}

func isChosen(p engine.Placement) bool { return p.Among != nil || p.Choose != nil || p.InOrder }

// obstacleOf says why the model's mean opinions solve no linear system, which every theory here needs.
func obstacleOf(m engine.Model) Obstacle { return Obstacle(capability.Set(m.Features()).Obstacle()) }

// Theorem returns the paper's phi, the mean of N1 at equilibrium: n z1 / (all zealots). Where the theorem does not
// hold, it returns NaN and the reason. The model must be valid.
func Theorem(m engine.Model) (phi float64, obstacle Obstacle) {
	if obstacle := obstacleOf(m); obstacle != "" {
		return math.NaN(), obstacle
	}
	c := takeCensus(m)
	placementMatters := !m.Graph.IsComplete() && slices.Max(c.byOpinion[:]) < c.zealots
	switch {
	case m.Noise > 0:
		obstacle = noisy
	case c.zealots == 0:
		obstacle = noZealots
	case !m.Graph.Connected() && m.Graph.Directed():
		obstacle = notStronglyConnected
	case !m.Graph.Connected():
		obstacle = notConnected
	case c.chosen && placementMatters:
		obstacle = chosenZealots
	case c.added > 0 && placementMatters, c.addedFree && !m.Graph.IsComplete():
		obstacle = outsiders
	default:
		return float64(c.nodes) * float64(c.byOpinion[1]) / float64(c.zealots), ""
	}
	return math.NaN(), obstacle
}
