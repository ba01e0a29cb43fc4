package queries_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

// The rows of active_links are worked out only for a query that reads it, so each way of reading it must be found.
func TestAQueryGetsTheRowsHoweverItReadsThem(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Starter("a", "runs=2"))
	for _, sql := range []string{
		"select count(*) from active_links",
		"select count(*) from (select count(*) from samples), active_links",
		"select count(*) filter ('--' != '') from active_links",
		`select count(*) from main."Active_Links"`,
		"select count(*) from 'active_links'",
		"select (select count(*) from active_links)",
		"with active_links as (from active_links) select count(*) from active_links",
		"select count(*) from (with active_links as (select 1) from active_links), active_links",
		"with recursive x as (select count(*) as n from active_links union select n from x) from x",
		"select count(*) from query('from active_links')",
		"select count(*) from query_table(active_links)",
		"select sum(count) from histogram(active_links, t)",
		"select count from (summarize active_links) limit 1",
		"create table t as from samples, active_links limit 0; create macro m() as table from active_links; select count(*) from m()",
	} {
		if result, err := query(t, dir, sql); err != nil || fmt.Sprint(result.Rows) != "[[2001]]" {
			t.Errorf("%q gives %v and %v, and should count 2001 points", sql, result.Rows, err)
		}
	}
}

// The table is too large to be held to its digests, so only the pages' checksums can find this.
func TestAFlippedBitInALargeTableStopsEveryReader(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Starter("a", "runs=1", "graph={model: complete, n: 50000}", "until=100"))
	file := testkit.Glob(dir, "events/*/*")[1]
	content := []byte(testkit.Read(file))
	content[len(content)/3] ^= 4
	testkit.Write(filepath.Dir(file), filepath.Base(file), string(content))

	for _, sql := range []string{"errors", "select sum(t) from events", "active_links"} {
		_, err := query(t, dir, sql)
		testkit.Fails(t, err, "a page does not match its checksum")
	}
}
