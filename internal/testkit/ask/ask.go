// Package ask runs queries for tests. It stands apart from package lab, as it links DuckDB.
package ask

import (
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Text returns a query's result as the command prints it in a format.
func Text(t testing.TB, path, query, format string, o queries.Options) string {
	t.Helper()
	d, err := dataset.Open(path)
	testkit.Check(t, err)
	defer d.Close()
	session, err := queries.Open(t.Context(), d, o)
	testkit.Check(t, err)
	defer session.Close()

	var printed strings.Builder
	out := output.New(&printed, format)
	testkit.Check(t, session.Query(t.Context(), query, out))
	testkit.Check(t, out.Close())
	return printed.String()
}

// Rows returns a query's rows, for all scenarios or for those that are named.
func Rows(t testing.TB, path, query string, scenarios ...string) []testkit.Row {
	t.Helper()
	return With(t, path, query, queries.Options{Scenarios: scenarios})
}

// With is Rows with any options.
func With(t testing.TB, path, query string, o queries.Options) []testkit.Row {
	t.Helper()
	return testkit.ParseRows(t, Text(t, path, query, "json", o))
}
