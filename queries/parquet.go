package queries

import (
	"context"
	"fmt"
	"regexp"
	"strings"
)

// hugeInteger is the type of a sum of integers. Parquet lacks it, and DuckDB would write a double.
var hugeInteger = regexp.MustCompile(`\bU?HUGEINT\b`)

// WriteParquet saves a query's result as a Parquet file. Sums of integers have 64 bits, unless one is too large for that.
func (s *Session) WriteParquet(ctx context.Context, query, path string) error {
	last, err := s.lead(ctx, query)
	if err != nil {
		return err
	}
	columns, err := s.describe(ctx, last)
	if err != nil {
		return err
	}
	write := func(selected string) error {
		const copyTo = "copy (select %s from (%s\n)) to %s (format parquet, compression zstd, use_tmp_file false)"
		_, err := s.conn.ExecContext(ctx, fmt.Sprintf(copyTo, selected, last.text, quote(path)))
		return err
	}

	narrowed := withBigIntegers(columns)
	err = write(narrowed)
	if err != nil && narrowed != "*" && strings.Contains(err.Error(), "INT128 with value") {
		err = write("*")
	}
	return s.explain(ctx, err)
}

// withBigIntegers returns what selects all columns, with 64-bit integers for the huge ones.
func withBigIntegers(columns []column) string {
	var casts []string
	for _, c := range columns {
		if hugeInteger.MatchString(c.kind) {
			casts = append(casts, fmt.Sprintf("%s::%s as %[1]s", identifier(c.name), hugeInteger.ReplaceAllString(c.kind, "BIGINT")))
		}
	}
	if casts == nil {
		return "*"
	}
	return "* replace (" + strings.Join(casts, ", ") + ")"
}
