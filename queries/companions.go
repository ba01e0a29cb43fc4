package queries

import (
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Companions is CompanionsOf with only the tables and columns that every format has.
func Companions() map[string][]byte { return companions(format.One, nil) }

// CompanionsOf returns the files that let a stock DuckDB shell use an archive of the dataset, which has it in dataset/.
func CompanionsOf(d *dataset.Dataset) map[string][]byte {
	scenarios, _ := d.Scenarios() // archiving verifies the dataset, and reports the same failure
	return companions(format.Of(d.Format), scenarios)
}

func companions(f *format.Format, scenarios []dataset.Scenario) map[string][]byte {
	files := map[string][]byte{}
	script := []byte("-- Creates a view for each table and each named query. In this folder, run: duckdb -init views.sql\n")
	l := libraryFor(scenarios)
	own, lacked := l.tablesOf(f)
	for _, s := range own {
		source := fmt.Sprintf("read_parquet('dataset/%s/*.parquet', hive_partitioning = false)", s.Name)
		if s.Partition != "" {
			source = fmt.Sprintf("read_parquet('dataset/%s/*/*.parquet', %s)", s.Name, hiveOptions(s))
		}
		script = fmt.Appendf(script, "create or replace view %s as\nselect %s\nfrom %s;\n\n", s.Name, columnList(s), source)
	}
	for _, s := range lacked {
		script = fmt.Appendf(script, "create or replace view %s as\n%s;\n\n", s.Name, noRows(s))
	}
	for _, h := range l.helpers(f) {
		script = fmt.Appendf(script, "create or replace view %s as\n%s;\n\n", h.name, h.sql)
	}
	for _, q := range l.descriptors {
		if q.played != nil { // only Zealot can fill its table
			continue
		}
		sql := q.sortedRows()
		files["queries/"+q.name+".sql"] = []byte(sql)
		if len(pathsOf(scenarios)) > 0 {
			sql = l.withValues(q, scenarios, nil) + q.orderBy("scenario")
		}
		script = fmt.Appendf(script, "create or replace view %s as\n%s;\n\n", q.name, strings.TrimSpace(sql))
	}
	files["views.sql"] = script
	return files
}
