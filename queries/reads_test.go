package queries_test

import (
	"fmt"
	"testing"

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
