package queries

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// A query must not change the dataset or any other file. DuckDB has no mode that reads files and writes none, so three
// things stand in for one: its settings are locked, only some kinds of statement run, and the few table functions that
// write are refused.

// openSettings are those that a query may still set. None names a file or loads code.
var openSettings = []string{
	"threads", "worker_threads", "memory_limit", "max_memory", "max_temp_directory_size", "preserve_insertion_order",
	"TimeZone", "Calendar", "default_collation", "default_order", "default_null_order", "null_order", "schema", "search_path",
	"integer_division", "ieee_floating_point_ops", "old_implicit_casting", "lambda_syntax", "order_by_non_integer_literal",
	"scalar_subquery_error_on_multiple_rows", "preserve_identifier_case", "max_expression_depth", "pivot_limit", "binary_as_string",
	"disabled_optimizers", "explain_output", "enable_progress_bar", "enable_progress_bar_print", "file_search_path",
}

func lockSettings() string {
	return "set allow_persistent_secrets = false; set allowed_configs = " + quoteAll(openSettings) + "; set lock_configuration = true"
}

// The first tokens of the statements that may run.
var (
	queryKeywords = []string{"(", "select", "from", "with", "values", "table", "pivot", "unpivot", "describe", "show", "summarize"}
	// These change nothing but the database in memory. EXECUTE runs what a checked PREPARE has made.
	harmlessKeywords = slices.Concat(queryKeywords, strings.Fields(`desc pivot_wider pivot_longer call pragma execute deallocate
		create alter drop comment insert update delete merge truncate analyze analyse vacuum
		set reset use begin start commit end rollback abort`))
)

// writers are the functions and pragmas that write files. A query() may build their names out of strings.
var (
	writers     = []string{"enable_profiling", "enable_logging", "json_execute_serialized_sql", "import_database"}
	plansWriter = regexp.MustCompile(`(?i)"Function": "(` + strings.Join(writers, "|") + `)"`)
)

func refuse(what string) error {
	return problem.New("a query only reads, and %s could write files or load code; save a result with -o FILE", what)
}

// check fails for a statement that could write a file. Those before it must have run, as it may refer to what they make.
func (s *Session) check(ctx context.Context, st statement) error {
	for _, name := range writers {
		if st.others[name] {
			return refuse(name)
		}
	}
	s.buildsSQL = s.buildsSQL || st.tables["query"]

	switch {
	case st.keyword == "explain" || st.keyword == "prepare":
		inner, err := s.parser.wrapped(ctx, st)
		if err != nil {
			return err
		}
		return s.check(ctx, inner)
	case !slices.Contains(harmlessKeywords, st.keyword), st.keyword == "update" && !st.others["set"]: // as in UPDATE EXTENSIONS
		return refuse(strings.ToUpper(st.keyword))
	case s.buildsSQL:
		return s.checkPlan(ctx, st)
	}
	return nil
}

// checkPlan finds the functions that write where query() has made their names out of strings.
func (s *Session) checkPlan(ctx context.Context, st statement) error {
	var title, plan string
	if err := s.conn.QueryRowContext(ctx, "explain (format json) "+st.text).Scan(&title, &plan); err != nil {
		return errors.Join(refuse("a statement that cannot be explained, beside query(),"), err)
	}
	if m := plansWriter.FindStringSubmatch(plan); m != nil {
		return refuse(strings.ToLower(m[1]))
	}
	return nil
}
