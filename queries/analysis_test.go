package queries

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestEachDescriptorListsWhatTheParserFinds(t *testing.T) {
	for _, q := range descriptors {
		a := testkit.Must(analyseAlone(q.rows()))
		found := slices.Sorted(maps.Keys(a.tables))
		if !slices.Equal(found, slices.Sorted(slices.Values(q.reads))) {
			t.Errorf("%s reads %v, and its descriptor says %v", q.name, found, q.reads)
		}

		isWindow := func(name string) bool { return strings.Contains(name, "window_") }
		partUsesWindow := slices.ContainsFunc(q.reads, UsesWindow)
		if uses := slices.ContainsFunc(slices.Collect(maps.Keys(a.others)), isWindow); (uses || partUsesWindow) != q.usesWindow {
			t.Errorf("the descriptor of %s has usesWindow %t", q.name, q.usesWindow)
		}
	}
	for _, f := range format.Known {
		for _, h := range helpersOf(f) {
			for name := range testkit.Must(analyseAlone(h.sql)).tables {
				if !slices.Contains(h.reads, name) {
					t.Errorf("in format %d, %s reads %s too", f.Version, h.name, name)
				}
			}
		}
	}
	if files := testkit.Must(fs.Glob(sources, "*.sql")); len(files) != len(descriptors) {
		t.Errorf("there are %d descriptors for %v", len(descriptors), files)
	}
}

func TestAQueryIsCutWhereDuckDBCutsIt(t *testing.T) {
	for query, want := range map[string][]string{
		"select ';'; from t;; -- ;\n":                   {"select", "from"},
		"/* ; /* ; */ ; */ COPY t to 'a;b'":             {"copy"},
		"select 1 -- a\r; drop table t":                 {"select", "drop"},
		`select $x$;$x$, e'\';', ";"; (select 2)`:       {"select", "("},
		"\ufeffselect 'é€😀\u00a0';\u00a0\u200bcall f()": {"select", "call"},
		" -- nothing": nil,
	} {
		var keywords []string
		for _, st := range testkit.Must(analyseAlone(query)).statements {
			keywords = append(keywords, st.keyword)
		}
		if !slices.Equal(keywords, want) {
			t.Errorf("%q has the statements %q", query, keywords)
		}
	}

	for _, query := range []string{"select 1; selec 2; select 3", "select (1; 2)", "select 'a; select 2"} {
		_, err := analyseAlone(query)
		testkit.Fails(t, err, "Parser Error")
	}
}

func TestOnlyAQueryThatDependsOnTheWindowUsesIt(t *testing.T) {
	for query, want := range map[string]bool{
		"errors": true, "from errors": true, "select t - window_start from steps": true,
		"trajectory": false, "select 'errors' as errors from runs -- window_start": false,
	} {
		if UsesWindow(query) != want {
			t.Errorf("%q uses the window: %t", query, !want)
		}
	}
}
