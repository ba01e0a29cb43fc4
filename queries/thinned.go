package queries

import (
	"fmt"
	"math"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// isThinned reports whether some of a scenario's runs have not kept their events.
func isThinned(s dataset.Scenario) bool { return s.About.Thins(s.Runs) }

// Limit says that a query can use only some of a scenario's runs, or why it has no value for it.
type Limit struct{ Scenario, Note string }

// Limits returns where a query can use only the runs that have kept their events, and where it is null. It fails if the query
// needs what was not kept at all.
func (s *Session) Limits(query string) (limits []Limit, err error) {
	query, _ = spelledOut(query)
	read, own := s.reads(query), s.readsDirectly(query)
	for _, c := range s.scenarios {
		for _, note := range s.whyNull(c, read) {
			limits = append(limits, Limit{Scenario: c.Name, Note: note})
		}
		if !isThinned(c) {
			continue
		}
		if err := s.checkRecorded(c, read); err != nil {
			return nil, err
		}

		kept := c.About.Kept(c.Runs)
		name, keys := s.needsEvents(c, read)
		switch {
		case name != "" && kept == 0:
			return nil, problem.New("%s needs events, and scenario %s has kept none; set %s, and run it into a new folder", name, c.Name, keys)
		case name == "" && (own[table.Events] || own[table.Initial] || own[table.Rewirings] || own[stepsName]):
			name, keys = "this query", "record.events"
		}
		if name != "" {
			note := fmt.Sprintf("%s has only the %d of the %d runs that have kept their events; for all, set %s", name, kept, c.Runs, keys)
			limits = append(limits, Limit{Scenario: c.Name, Note: note})
		}
	}
	return limits, nil
}

// checkRecorded refuses a window or a step that the recorded tables cannot give.
func (s *Session) checkRecorded(c dataset.Scenario, read names) error {
	recorded, overridden := s.specWindows[c.Name]
	if overridden && recorded != c.Window && read[table.Dwell] {
		return problem.New("scenario %s has recorded the window %g,%g only; leave out --window, or set `window` or `record.events: all` "+
			"and run it into a new folder", c.Name, recorded[0], recorded[1])
	}

	every := c.About.Record.Every
	usesSamples := read["trajectory"] || (read[linksName] && c.About.Record.ActiveLinks) || (read[groupsName] && s.hasGroups(c))
	multiple := s.options.Step / every
	if usesSamples && s.options.Step != 0 && (multiple < 0.5 || math.Abs(multiple-math.Round(multiple)) > 1e-9*multiple) {
		return problem.New("scenario %s has samples at steps of %g only; make --step a multiple of that, or set `record.every` "+
			"and run it into a new folder", c.Name, every)
	}
	return nil
}

// needsEvents returns a named query that is read and that the recorded tables cannot answer, and the keys that would help.
func (s *Session) needsEvents(c dataset.Scenario, read names) (name, keys string) {
	for _, name := range []string{"node_means", "shares", "influence", fragmentsName} {
		if read[name] {
			return name, "record.events"
		}
	}
	switch {
	case read[linksName] && !c.About.Record.ActiveLinks:
		return linksName, "record.active_links or record.events"
	case read[groupsName] && !s.hasGroups(c):
		return groupsName, "record.attribute or record.events"
	}
	return "", ""
}

// hasGroups reports whether a scenario's samples can give group_shares.
func (s *Session) hasGroups(c dataset.Scenario) bool {
	return s.options.Attribute == "" || strings.EqualFold(s.options.Attribute, c.About.Record.Attribute)
}
