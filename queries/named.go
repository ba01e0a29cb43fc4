// Package queries answers questions about a dataset with DuckDB. The named queries are the .sql files beside it.
package queries

import (
	"embed"
	"regexp"
	"slices"
	"strings"
)

//go:embed *.sql
var sources embed.FS

// Named is a query that comes with Zealot. Each is also a view.
type Named struct{ Name, Question, SQL string }

// All returns the named queries. Each refers only to the tables and to those before it.
func All() (all []Named) {
	for _, name := range []string{
		"trajectory", "stationary", "run_means", "errors", "node_means", "shares", "convergence", "influence",
		"magnetisation", "consensus", linksName, groupsName, fragmentsName,
	} {
		text, _ := sources.ReadFile(name + ".sql")
		question, _, _ := strings.Cut(strings.TrimPrefix(string(text), "-- "), "\n")
		all = append(all, Named{name, question, string(text)})
	}
	return all
}

var (
	word    = regexp.MustCompile(`\w+`)
	comment = regexp.MustCompile(`--.*`)
)

// mentions reports which words a text of SQL holds, directly or through the named queries that it mentions.
func mentions(statements string) map[string]bool {
	found := map[string]bool{}
	add := func(sql string) {
		for _, w := range word.FindAllString(sql, -1) {
			found[strings.ToLower(w)] = true
		}
	}
	add(statements)
	for _, q := range slices.Backward(All()) {
		if found[q.Name] {
			add(comment.ReplaceAllString(q.SQL, ""))
		}
	}
	return found
}

// UsesWindow reports whether the result of a named query, or of SQL, may depend on the window.
func UsesWindow(query string) bool {
	words := mentions(query)
	return words["window_start"] || words["window_end"] || words["by_window_end"]
}
