package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/internal/base/capability"
)

// Validate returns the first thing that keeps m from being simulated, with the field that holds it.
func (m Model) Validate() error {
	m = m.withDefaults()
	switch {
	case engines[m.Version] == nil:
		return fmt.Errorf("the model's Version is %d, and this build has %v; upgrade Zealot", m.Version, Versions())
	case m.Graph == nil || m.Graph.Len() == 0:
		return errors.New("the model's Graph has no nodes; make one with package graph")
	case !(m.Until >= 0):
		return fmt.Errorf("the model's Until is %g; make it a time from 0 on", m.Until)
	case m.Opinions < 1 || m.Opinions > MaxOpinions:
		return fmt.Errorf("the model's Opinions is %d; make it from 2 to %d", m.Opinions, MaxOpinions)
	case !isChance(m.Noise):
		return fmt.Errorf("the model's Noise is %g; make it from 0 to 1", m.Noise)
	case law.Rules[m.Rule] == nil:
		return fmt.Errorf("the model's Rule is %q; use one of %s", m.Rule, strings.Join(Rules(), ", "))
	case m.Q < 0:
		return fmt.Errorf("the model's Q is %d; make it at least 1", m.Q)
	}
	if err := m.validateDynamics(); err != nil {
		return err
	}
	if m.Contacts != nil {
		if err := m.Contacts.Validate(m.Graph); err != nil {
			return fmt.Errorf("the model's Contacts: %w", err)
		}
	}

	free := m.Graph.Len()
	for i, group := range m.Zealots {
		if err := m.validateGroup(group, free, m.Graph.Len()); err != nil {
			return fmt.Errorf("the model's Zealots[%d]: %w", i, err)
		}
		free -= group.Count
	}
	if err := m.validateInitial(free); err != nil {
		return fmt.Errorf("the model's Initial: %w", err)
	}
	if err := m.validateInterventions(); err != nil {
		return err
	}
	features := capability.Set(m.Features())
	if err := features.Check(); err != nil {
		return fmt.Errorf("in the model, %w", err)
	}
	if least, feature := features.LeastEngine(); m.Version < least {
		return fmt.Errorf("the model's Version is %d, which lacks %s; make it %d", m.Version, feature, least)
	}
	return nil
}

// MaxActivity is the highest rate of a node's clock.
const MaxActivity = process.MaxActivity

func (m Model) validateDynamics() error {
	n := m.Graph.Len()
	isNoActivity := func(a float64) bool { return !(a >= 0 && a <= MaxActivity) }
	switch {
	case m.RandomTies && m.Rule != "majority":
		return fmt.Errorf("the model has RandomTies, and its Rule is %q; use majority", m.Rule)
	case !slices.Contains([]Update{NodeUpdate, LinkUpdate, InvasionUpdate}, m.Update):
		return fmt.Errorf("the model's Update is %q; use NodeUpdate, LinkUpdate or InvasionUpdate", m.Update)
	case m.Rewiring != nil && !isChance(m.Rewiring.P):
		return fmt.Errorf("the model's Rewiring has the P %g; make it from 0 to 1", m.Rewiring.P)
	case m.Activity != nil && (len(m.Activity) != n || slices.ContainsFunc(m.Activity, isNoActivity)):
		return fmt.Errorf("the model's Activity does not fit; give each of the %d nodes a number from 0 to %g", n, MaxActivity)
	case (m.Rule == "rate") != (m.Rate != nil):
		return errors.New(`the model needs both the Rule "rate" and a Rate, or neither; make one with ParseRate`)
	case m.Rate == nil:
		return nil
	case m.Rate.Ambiguity() != nil && m.Version != 2:
		return fmt.Errorf("the model's Rate: %w", m.Rate.Ambiguity())
	}
	isNotFinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	for _, name := range m.Rate.formula.Attributes {
		if values := m.Attributes[name]; len(values) != n || slices.ContainsFunc(values, isNotFinite) {
			return fmt.Errorf("the model's Rate uses node.%s; give each of the %d nodes a finite number in Attributes[%[1]q]", name, n)
		}
	}
	return nil
}

func isChance(p float64) bool { return p >= 0 && p <= 1 }

func (m Model) validateGroup(group Group, free, nodes int) error {
	switch {
	case group.Opinion < 0 || group.Opinion >= m.Opinions:
		return fmt.Errorf("there is no opinion %d; make it from 0 to %d", group.Opinion, m.Opinions-1)
	case !isChance(group.Stubbornness):
		return fmt.Errorf("the stubbornness is %g; make it from 0 to 1", group.Stubbornness)
	}
	return validatePlacement(group.Place, group.Count, free, nodes)
}

func validatePlacement(place Placement, count, free, nodes int) error {
	if place.Among != nil {
		free = min(free, len(place.Among))
	}
	if count < 0 || count > free {
		return fmt.Errorf("%d zealots are wanted, and at most %d candidates are free; make the count from 0 to that", count, free)
	}
	if len(place.Among) == 0 {
		return nil
	}
	listed := make([]bool, nodes)
	for _, v := range place.Among {
		if v < 0 || int(v) >= nodes || listed[v] {
			return fmt.Errorf("the candidate %d is listed twice, or is not one of the nodes 0 to %d; remove it", v, nodes-1)
		}
		listed[v] = true
	}
	return nil
}

func (m Model) validateInitial(free int) error {
	given := m.Initial.Opinions
	if given != nil && len(given) != 1 && len(given) < m.Graph.Len() {
		return fmt.Errorf("it has %d opinions; give one for all, or one for each of the %d nodes", len(given), m.Graph.Len())
	}
	for v, opinion := range given {
		if opinion < 0 || int(opinion) >= m.Opinions {
			return fmt.Errorf("node %d has the opinion %d; make it from 0 to %d", v, opinion, m.Opinions-1)
		}
	}
	if m.Initial.Ones < 0 || m.Initial.Ones > free {
		return fmt.Errorf("%d ones are wanted, and %d nodes are free; make Ones from 0 to that", m.Initial.Ones, free)
	}
	return nil
}

func (m Model) validateInterventions() error {
	earliest := 0.0
	for i, in := range m.Interventions {
		var err error
		switch {
		case !(in.At >= earliest && in.At <= m.Until):
			err = fmt.Errorf("its time is %g; list the interventions in order of time, from 0 to Until", in.At)
		case in.Until != 0 && !(in.Until > in.At && in.Until <= m.Until):
			err = fmt.Errorf("it ends at %g; make that later than its start, and at most the model's Until", in.Until)
		}
		if err != nil {
			return fmt.Errorf("the model's Interventions[%d]: %w", i, err)
		}
		earliest = in.At
	}
	return m.validateSchedule()
}

func (m Model) validateSchedule() error {
	nodes := m.Graph.Len()
	free := nodes
	for _, group := range m.Zealots {
		if group.Stubbornness > 0 {
			free -= group.Count
		}
	}
	for _, turn := range m.Schedule() {
		if turn.Cause == Release {
			free += turn.Count
			continue
		}
		var err error
		if turn.Cause == Add {
			if turn.Count < 0 || turn.Count > graph.MaxNodes-nodes {
				err = fmt.Errorf("it adds %d nodes; make the count from 0 to %d", turn.Count, graph.MaxNodes-nodes)
			}
			nodes += turn.Count
			free += turn.Count
		}
		group := Group{Opinion: turn.Opinion, Count: turn.Count, Stubbornness: turn.Stubbornness, Place: turn.Place}
		err = cmp.Or(err, m.validateGroup(group, free, nodes))
		if err != nil {
			return fmt.Errorf("the model's Interventions[%d]: %w", turn.Intervention, err)
		}
		if turn.Stubbornness > 0 {
			free -= turn.Count
		}
	}
	return nil
}
