package queries

import (
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/internal/table"
)

// Companions returns the files that let a stock DuckDB shell use an archived dataset, which lies in dataset/.
func Companions() map[string][]byte {
	files := map[string][]byte{}
	script := []byte("-- Creates a view for each table and each named query. In this folder, run: duckdb -init views.sql\n")
	for _, s := range table.All {
		source := fmt.Sprintf("read_parquet('dataset/%s/*.parquet', hive_partitioning = false)", s.Name)
		if s.Partition != "" {
			source = fmt.Sprintf("read_parquet('dataset/%s/*/*.parquet', %s)", s.Name, hiveOptions(s))
		}
		script = fmt.Appendf(script, "create or replace view %s as\nselect %s\nfrom %s;\n\n", s.Name, columnList(s), source)
	}
	script = fmt.Appendf(script, "create or replace view %s as\n%s;\n\n", stepsName, fmt.Sprintf(anySteps, anyChange))
	for _, q := range All() {
		files["queries/"+q.Name+".sql"] = []byte(q.SQL)
		script = fmt.Appendf(script, "create or replace view %s as\n%s;\n\n", q.Name, strings.TrimSpace(q.SQL))
	}
	files["views.sql"] = script
	return files
}
