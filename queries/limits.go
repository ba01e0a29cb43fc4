package queries

import (
	"context"
	"fmt"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// isThinned reports whether some of a scenario's runs have not kept their events.
func isThinned(s dataset.Scenario) bool { return s.About.Thins(s.Runs) }

// Limit says that a query can use only some of a scenario's runs, why it has no value for it, or what that value leaves out.
type Limit struct{ Scenario, Note string }

// Limits returns where a query can use only the runs that have kept their events, and where it is null. It fails if the query
// needs what was not kept at all.
func (s *Session) Limits(query string) ([]Limit, error) {
	ctx := context.Background()
	a, err := s.analyse(ctx, query)
	if err != nil {
		return nil, err
	}

	var limits []Limit
	read := s.withDependencies(a.tables)
	for _, c := range s.scenarios {
		for q := range s.library.among(read) {
			for _, note := range q.notes(s, c) {
				limits = append(limits, Limit{Scenario: c.Name, Note: note})
			}
		}

		note, err := s.thinningNote(c, a.tables, read)
		if err != nil {
			return nil, err
		}
		if note != "" {
			limits = append(limits, Limit{Scenario: c.Name, Note: note})
		}
	}
	return limits, nil
}

func (q descriptor) notes(s *Session, c dataset.Scenario) (notes []string) {
	if q.whyNull != nil {
		if reason := q.whyNull(s, c); reason != "" {
			notes = append(notes, q.name+" is null, as "+reason)
		}
	}
	if q.remark != nil {
		if remark := q.remark(s, c); remark != "" {
			notes = append(notes, remark)
		}
	}
	return notes
}

// thinningNote says that a query has only the kept runs of a scenario, or returns "". own is what the query names itself, and
// read is all that it depends on.
func (s *Session) thinningNote(c dataset.Scenario, own, read names) (string, error) {
	if !isThinned(c) {
		return "", nil
	}
	if recorded, overridden := s.specWindows[c.Name]; overridden && recorded != c.Window && read[table.Dwell] {
		return "", problem.New("scenario %s has recorded the window %g,%g only; leave out --window, or set `window` or `record.events: all` "+
			"and run it into a new folder", c.Name, recorded[0], recorded[1])
	}

	var name, keys string
	for q := range s.library.among(read) {
		if q.withoutEvents == nil {
			continue
		}
		fallback := q.withoutEvents(s, c)
		if fallback.fromSamples && !s.stepMeetsSamples(c) {
			return "", problem.New("scenario %s has samples at steps of %g only; make --step a multiple of that, or set `record.every` "+
				"and run it into a new folder", c.Name, c.About.Record.Every)
		}
		if name == "" && fallback.needs != "" {
			name, keys = q.name, fallback.needs
		}
	}

	kept := c.About.Kept(c.Runs)
	switch {
	case name != "" && kept == 0:
		return "", problem.New("%s needs events, and scenario %s has kept none; set %s, and run it into a new folder", name, c.Name, keys)
	case name == "" && !readsKeptRuns(own):
		return "", nil
	case name == "":
		name, keys = "this query", "record.events"
	}
	return fmt.Sprintf("%s has only the %d of the %d runs that have kept their events; for all, set %s", name, kept, c.Runs, keys), nil
}

// readsKeptRuns reports whether one of some tables and views has rows of the kept runs only.
func readsKeptRuns(tables names) bool {
	for name := range tables {
		switch format.RoleOf(name) {
		case table.Start, table.OpinionChanges, table.NetworkChanges:
			return true
		}
	}
	return tables[stepsName]
}

// stepMeetsSamples reports whether every point of the session's step is a sample of the scenario.
func (s *Session) stepMeetsSamples(c dataset.Scenario) bool {
	return s.options.Step == 0 || isMultiple(s.options.Step, c.About.Record.Every)
}
