package queries

import (
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// library is all that can be asked of one family of opinions.
type library struct {
	family      *family.Family
	descriptors []descriptor
	helpers     func(*format.Format) []helper
	// inPlaceOf says which of its names comes nearest to each of the other family's.
	inPlaceOf map[string]string
}

var (
	discreteLibrary = library{
		family: family.Discrete, descriptors: descriptors, helpers: helpersOf,
		inPlaceOf: map[string]string{
			"polarisation": "trajectory or active_links", "density": "group_shares", "clusters": "shares", "outcome": "errors or consensus",
			table.Moves: table.Events, table.Positions: table.Initial, table.Moments: table.Samples, rangesName: table.Scenarios,
		},
	}
	continuousLibrary = library{
		family: family.Continuous, descriptors: continuousDescriptors, helpers: continuousHelpers,
		inPlaceOf: map[string]string{
			"trajectory": "polarisation", "convergence": "polarisation", "active_links": "polarisation", "magnetisation": "polarisation",
			"stationary": "density", "group_shares": "density", "shares": "clusters", "fragments": "clusters",
			"errors": "outcome", "run_means": "outcome", "consensus": "outcome",
			table.Events: table.Moves, stepsName: table.Moves, table.Rewirings: table.Moves, table.Initial: table.Positions, endingsName: table.Runs,
			table.Samples: table.Moments, table.GroupSamples: table.Moments, table.Dwell: table.Moments,
		},
	}
)

// libraryFor returns the one for some scenarios of a dataset.
func libraryFor(scenarios []dataset.Scenario) library {
	if len(scenarios) > 0 && family.Of(scenarios[0].About) == family.Continuous {
		return continuousLibrary
	}
	return discreteLibrary
}

// tablesOf returns the family's tables in a format, and those of them that the named queries mention and an older format lacks.
func (l library) tablesOf(f *format.Format) (own, lacked []*table.Schema) {
	return l.family.Tables(f), slices.DeleteFunc(l.family.Tables(format.Newest()), func(t *table.Schema) bool { return f.Table(t.Name) != nil })
}

func (l library) queries() (all []Named) {
	for _, q := range l.descriptors {
		question, _, _ := strings.Cut(strings.TrimPrefix(q.rows(), "-- "), "\n")
		all = append(all, Named{Name: q.name, Question: question, SQL: q.sortedRows()})
	}
	return all
}

func (l library) views() (all []Named) {
	for _, h := range l.helpers(format.Newest()) {
		all = append(all, Named{Name: h.name, Question: h.description, SQL: h.sql})
	}
	return all
}

// Of returns the views and the named queries that suit a dataset's kind of opinions.
func Of(d *dataset.Dataset) (views, named []Named) {
	scenarios, _ := d.Scenarios() // a session reports the same failure
	l := libraryFor(scenarios)
	return l.views(), l.queries()
}

// BelongsToOthers returns an error that says what to ask in its place, if a name belongs to the other kind of opinions than the
// dataset's.
func BelongsToOthers(d *dataset.Dataset, name string) error {
	scenarios, _ := d.Scenarios() // likewise
	return libraryFor(scenarios).refuse(name)
}

func (l library) refuse(name string) error {
	nearest, isOthers := l.inPlaceOf[strings.ToLower(name)]
	if !isOthers {
		return nil
	}
	return problem.New("%s is for another kind of opinions, and these are %s; use %s", name, l.family.Name, nearest)
}

var missingTable = regexp.MustCompile(`^Catalog Error: Table with name (\w+) does not exist`)

// explainMissing returns nil unless DuckDB's error is about a name of the other family.
func (l library) explainMissing(err error) error {
	if match := missingTable.FindStringSubmatch(err.Error()); match != nil {
		return l.refuse(match[1])
	}
	return nil
}
