// Package queries answers questions about a dataset with DuckDB. The named queries are the .sql files beside it.
package queries

import (
	"embed"
	"iter"
	"path"
	"strings"

	"github.com/zealot-sim/zealot/sinks/dataset"
)

//go:embed *.sql continuous/*.sql
var sources embed.FS

// Named is a query that comes with Zealot. Each is also a view.
type Named struct{ Name, Question, SQL string }

// All returns the named queries of discrete opinions. Each refers only to the tables and to those before it. Of gives those of any
// dataset.
func All() []Named { return discreteLibrary.queries() }

// descriptor is all that Zealot knows of a named query, beside its .sql file.
type descriptor struct {
	name   string
	folder string   // of its .sql file
	reads  []string // the tables, views and named queries that its SQL names. A test holds that to DuckDB's parser.
	order  string   // of its rows within a scenario; "" if it has one for each

	usesWindow bool // --window changes its answer
	hasRuns    bool // it has a column runs, so a sweep of runs adds none

	// played works out its rows in Go, where SQL would be too slow. It is nil for most.
	played *playedTable
	// hides returns the columns that say nothing of these scenarios. It may be nil.
	hides func(scenarios []dataset.Scenario) []string
	// whyNull says why it has no value for a scenario, or returns "". Its SQL decides that. It may be nil.
	whyNull func(s *Session, c dataset.Scenario) string
	// remark returns what else its user should know of a scenario, or "". It may be nil.
	remark func(s *Session, c dataset.Scenario) string
	// withoutEvents says what it does where not all runs have kept their events. If it is nil, the recorded tables serve as well.
	withoutEvents func(s *Session, c dataset.Scenario) fallback
}

// fallback is what a query does for a scenario in which not all runs have kept their events.
type fallback struct {
	fromSamples bool   // it has all runs, at the times of the samples only
	needs       string // it has the kept runs only, and these keys would give it all
}

// rows returns its SQL without an order. A view of it, or a query that builds on it, is then sorted only once.
func (q descriptor) rows() string {
	text, _ := sources.ReadFile(path.Join(q.folder, q.name+".sql")) // a test reads them all
	return string(text)
}

// sortedRows returns its SQL as users get it.
func (q descriptor) sortedRows() string { return q.rows() + q.orderBy("scenario") + "\n" }

// orderBy returns the clause that sorts its rows, with a first key for the scenario.
func (q descriptor) orderBy(scenario string) string {
	return strings.TrimSuffix("order by "+scenario+", "+q.order, ", ")
}

// among yields the descriptors of the named queries in a set, in their order.
func (l library) among(read names) iter.Seq[descriptor] {
	return func(yield func(descriptor) bool) {
		for _, q := range l.descriptors {
			if read[q.name] && !yield(q) {
				return
			}
		}
	}
}

// UsesWindow reports whether the result of a named query, or of SQL, may depend on the window.
func UsesWindow(query string) bool {
	a, isName := analyseName(query)
	if !isName {
		var err error
		a, err = analyseAlone(query)
		if err != nil {
			return false // it has no result
		}
	}

	for q := range discreteLibrary.among(a.tables) { // which has all those of the other that use it
		if q.usesWindow {
			return true
		}
	}
	return a.others["window_start"] || a.others["window_end"] || a.others["by_window_end"]
}
