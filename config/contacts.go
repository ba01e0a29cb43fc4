package config

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

const maxRounds = 1_000_000

// secondsIn has the words for a length of time, where the file has dates.
var secondsIn = map[string]float64{"second": 1, "minute": 60, "hour": 3600, "day": 86400}

// contactsIn returns the key contacts of a scenario, or nil if its times do not count.
func contactsIn(v *value) *value {
	contacts := v.get("contacts")
	if contacts == nil || contacts.tag == "!!null" {
		return nil
	}
	return contacts
}

// readTiming reads those keys of contacts that decide how the file is read. It returns nil if there is no such key.
func (l *loader) readTiming(v *value) *graphio.Timing {
	if v == nil {
		return nil
	}
	l.needRoom(v, capability.Contacts)
	if v.tag != "!!map" {
		v.expected("a mapping such as {unit: 86400, chance: 0.5}, or {} for the defaults")
	}
	v.only("unit", "duration", "order", "repeat", "chance")

	timing := new(graphio.Timing)
	length := func(v *value, fallback float64) float64 {
		if v == nil {
			return fallback
		}
		if seconds, isWord := secondsIn[v.text]; isWord {
			timing.InWords = true
			return seconds
		}
		x, ok := v.number()
		if !ok || x < 1e-18 || x > 1e18 {
			v.expected("a positive number in the file's time or, for dates, one of second, minute, hour and day")
		}
		return x
	}
	timing.Unit = length(v.get("unit"), 1)
	timing.Duration = length(v.get("duration"), 0)
	return timing
}

// readPlay reads the other keys of contacts, and describes them in the scenario.
func (l *loader) readPlay(v *value, s *Scenario) *scenario.Contacts {
	if v == nil {
		return nil
	}
	orders := []string{string(contact.Observed), string(contact.Reversed), string(contact.Shuffled), string(contact.Aggregated)}
	play := &scenario.Contacts{
		Order:  contact.Order(v.get("order").word(orders[0], orders...)),
		Repeat: v.get("repeat").int(1, 1, maxRounds),
	}

	list := s.Network.contacts
	if chance := v.get("chance"); chance != nil {
		l.effects.note("chance", chance, !list.hasSpells, "spells have clocks, so slow those down with `activity`")
		if x := chance.float(1, 0, 1); !list.hasSpells && x != 1 {
			play.Chance = &x
		}
	}
	s.About.Contacts = &Contacts{Order: string(play.Order), Spells: list.hasSpells, Round: list.round, Repeat: play.Repeat}
	return play
}

// Contacts returns how the runs play their contact list. It returns nil if there is none, or if aggregated spells make a fixed graph.
func (s *Scenario) Contacts() (*contact.Play, error) {
	if s.spec.Contacts == nil {
		return nil, nil
	}
	list, err := s.Network.Contacts()
	if err != nil {
		return nil, err
	}
	return s.spec.Contacts.Play(list), nil
}

// endOfContacts corrects the scenario's Until. The end of the last round is its default, and its limit.
func (s *Scenario) endOfContacts(v *value, play *scenario.Contacts) float64 {
	list, err := s.Network.Contacts()
	if err != nil {
		v.keep(err)
		return s.Until
	}

	end, given := (&contact.Play{List: list, Repeat: play.Repeat}).End(), v.get("until")
	switch {
	case !given.isDefault && !s.About.UntilConsensus:
		if s.Until > end {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s: the contacts end at %g, before the run does; "+
				"raise contacts.repeat, or remove until", given.line, end))
		}
		return s.Until
	case v.get("limit") != nil && s.About.UntilConsensus:
		return min(s.Until, end)
	case end < 1e-6 || end > maxUntil:
		v.get("contacts").fail("the contacts last %g units of time, and a run can last from 0.000001 to 1000000000; "+
			"set contacts.unit to the length of a day or an hour in the file's time", end)
	}
	return end
}

// mostRate corrects the survey's for instants, at which no clock rings.
func (s *Scenario) mostRate(survey engine.Survey) float64 {
	if c := s.About.Contacts; c != nil && !c.Spells {
		return s.contactsPlayed() / float64(s.N) / s.Until
	}
	return survey.MostRate
}

// contactsPlayed returns about how many a run has, and no fewer unless they are drawn.
func (s *Scenario) contactsPlayed() float64 {
	c := s.About.Contacts
	return float64(float64(s.Network.StoredContacts) * min(math.Ceil(s.Until/c.Round), float64(c.Repeat)))
}

// ringsOfNode says how much work a run is for each node, for sizing its tasks. So it never changes for a released format.
func (s *Scenario) ringsOfNode() float64 {
	c := s.About.Contacts
	switch {
	case c == nil || (c.Spells && c.Order == string(contact.Aggregated)):
		return s.Duration()
	case !c.Spells:
		return s.contactsPlayed() / float64(s.N)
	}
	awake := min(1, s.Network.contacts.totalWeight/float64(s.N)/c.Round)
	return s.contactsPlayed()/float64(s.N) + float64(awake*s.Until)
}
