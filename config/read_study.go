package config

import (
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

const (
	maxSamples    = 10_000_000 // of one run
	maxGroupCells = 10_000     // values times opinions
)

// needRoom refuses a feature that the spec's format has no room for.
func (l *loader) needRoom(v *value, feature string) {
	if least, phrase := (capability.Set{feature}).LeastFormat(); least > l.Format {
		v.fail("format %d has no room for %s; remove the key format_version, and run it into a new folder", l.Format, phrase)
	}
}

// readEnd returns when a run ends at the latest, and whether it ends sooner: at its first consensus, or once it has settled.
func (l *loader) readEnd(v *value) (until float64, sooner bool) {
	end, limit, word := v.get("until"), v.get("limit"), "consensus"
	if isContinuous(v) {
		word = "settled"
	}
	sooner = end.tag == "!!str" && end.text == word
	if limit != nil {
		l.effects.note("limit", limit, sooner, "add `until: "+word+"`")
	}
	if sooner {
		l.needRoom(end, capability.UntilConsensus)
		return limit.float(maxUntil, 1e-6, maxUntil), true
	}
	if x, ok := end.number(); !ok || x < 1e-6 || x > maxUntil {
		end.expected("a number from 0.000001 to 1000000000, or " + word)
	}
	return end.float(0, 1e-6, maxUntil), false
}

// checkConsensus refuses a model that cannot come to a consensus, and warns of one whose runs may never end.
func (s *Scenario) checkConsensus(v *value, m engine.Model) error {
	var always, inTheEnd, partly []int // the opinions of such zealots
	note := func(opinion, count int, stubbornness float64, fromStart bool) {
		switch {
		case count == 0 || stubbornness == 0:
			return
		case stubbornness == 1 && fromStart:
			always = append(always, opinion)
			fallthrough
		case stubbornness == 1:
			inTheEnd = append(inTheEnd, opinion)
		}
		partly = append(partly, opinion)
	}
	for _, group := range m.Zealots {
		note(group.Opinion, group.Count, group.Stubbornness, true)
	}
	for _, turn := range m.Schedule() {
		if !turn.Temporary {
			note(turn.Opinion, turn.Count, turn.Stubbornness, turn.At == 0)
		}
	}
	disagree := func(opinions []int) bool { return len(slices.Compact(opinions)) > 1 }

	until, hasLimit := v.get("until"), v.get("limit") != nil || s.About.Contacts != nil
	if disagree(always) || (disagree(inTheEnd) && !hasLimit) {
		return until.errorf("zealots that never change hold different opinions, which rules a consensus out; " +
			"give until a time, or remove one side")
	}
	danger := dangerToConsensus(m)
	if disagree(partly) && m.Noise == 0 {
		danger = "partly stubborn zealots disagree"
	}
	if danger != "" && !hasLimit {
		s.Warnings = append(s.Warnings, until.line+": "+danger+
			", so a run may go on to t = 1000000000 without a consensus; set `limit` to end it sooner")
	}
	return nil
}

// dangerToConsensus says what, beside zealots who disagree, may keep a model moving for ever or nearly so. It returns "" if it knows
// of nothing.
func dangerToConsensus(m engine.Model) string {
	hasZealots := len(m.Zealots)+len(m.Interventions) > 0
	switch {
	case m.Noise > 0:
		return "there is noise"
	case m.Rule == "rate":
		return "the formula may keep the opinions mixed"
	case slices.Contains(m.Activity, 0):
		return "some nodes have an activity of 0, and may disagree for ever"
	case m.Graph.Directed() && !m.Graph.Connected():
		return "the graph is not strongly connected"
	case m.Rule == "q_voter" && (hasZealots || !m.Graph.IsComplete()):
		return "under q_voter a camp can hold out for very long"
	case m.Rule == "majority" && !m.Graph.IsComplete() && (m.RandomTies || m.Graph.Directed()):
		return "under majority some nodes may change back and forth for ever"
	case m.Rewiring != nil && m.Rewiring.P == 1 && !m.Rewiring.ToSame:
		return "nodes only ever rewire"
	}
	return ""
}

func (l *loader) readRecord(v *value, s *Scenario) (*Record, error) {
	if v == nil || v.tag == "!!null" {
		return nil, nil
	}
	l.needRoom(v, capability.Record)
	v.only("events", "every", "active_links", "attribute")
	every := s.Until / 200
	if s.spec.Continuous != nil && s.About.UntilConsensus {
		every = min(1, s.Until)
	}
	r := &Record{Every: v.get("every").float(every, 1e-9, s.Until), ActiveLinks: v.get("active_links").bool(false)}
	if v.err() == nil && s.Until/r.Every > maxSamples && !s.About.UntilConsensus {
		v.get("every").fail("a run would have more than the limit of %d samples; make every at least %g", maxSamples, s.Until/maxSamples)
	}
	if events := v.get("events"); events != nil && events.text != "all" {
		if _, ok := events.number(); !ok {
			events.expected("all, or how many runs keep their events")
		}
		r.Events = new(events.int(0, 0, maxRuns))
	}
	attribute := v.get("attribute")
	if attribute == nil {
		return r, nil
	}
	if s.spec.Continuous != nil {
		return nil, attribute.errorf("record.attribute counts the holders of each opinion, which continuous opinions lack; " +
			"remove it, and join the table positions to nodes")
	}
	var err error
	r.Attribute, err = s.recordedAttribute(attribute)
	return r, err
}

// recordedAttribute returns the attribute's key as the graph spells it.
func (s *Scenario) recordedAttribute(v *value) (string, error) {
	name := v.literal()
	if err := v.err(); err != nil {
		return "", err
	}
	g, err := s.Network.Graph()
	if err != nil {
		return "", err
	}
	key, err := scenario.Attribute(g, name)
	if err != nil {
		return "", err
	}

	if s.Network.Redrawn && slices.Contains(s.Network.drawnNumbers, key) {
		return "", v.errorf("%s has other values in every run; record an attribute that is drawn by shares, or remove `redraw`", problem.Clip(key))
	}

	values := map[string]bool{}
	for node := range g.Len() {
		value, _ := g.Attribute(node, key)
		values[value] = true
	}
	if len(values)*s.spec.Opinions > maxGroupCells {
		return "", v.errorf("%s has %d values, and with %d opinions that passes the limit of %d counts in a sample; "+
			"record an attribute with fewer", problem.Clip(key), len(values), s.spec.Opinions, maxGroupCells)
	}
	return key, nil
}
