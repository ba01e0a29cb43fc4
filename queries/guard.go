package queries

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// A query must not change the dataset or any other file. DuckDB has no mode that reads files and writes none, so three
// things stand in for one: its settings are locked, only some types of statement run, and the few table functions that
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

// harmlessTypes change nothing but the database in memory.
var harmlessTypes = []duckdb.StmtType{
	duckdb.STATEMENT_TYPE_SELECT, duckdb.STATEMENT_TYPE_CALL, duckdb.STATEMENT_TYPE_PRAGMA,
	duckdb.STATEMENT_TYPE_CREATE, duckdb.STATEMENT_TYPE_CREATE_FUNC, duckdb.STATEMENT_TYPE_ALTER, duckdb.STATEMENT_TYPE_DROP,
	duckdb.STATEMENT_TYPE_INSERT, duckdb.STATEMENT_TYPE_UPDATE, duckdb.STATEMENT_TYPE_DELETE,
	duckdb.STATEMENT_TYPE_SET, duckdb.STATEMENT_TYPE_VARIABLE_SET, duckdb.STATEMENT_TYPE_TRANSACTION,
	duckdb.STATEMENT_TYPE_ANALYZE, duckdb.STATEMENT_TYPE_VACUUM,
	duckdb.STATEMENT_TYPE_EXECUTE, // of what a checked PREPARE has made
}

const (
	writers = `(enable_profiling|enable_logging|json_execute_serialized_sql|import_database)`
	gap     = `(?:\s|--[^\n]*\n|/\*.*?\*/)`
)

var (
	namesWriter = regexp.MustCompile(`\b` + writers + `\b`)
	plansWriter = regexp.MustCompile(`(?i)"Function": "` + writers + `"`)
	buildsSQL   = regexp.MustCompile(`\bquery"?\s*\(`)
	wrapper     = regexp.MustCompile(`(?is)^` + gap + `*(?:explain\b` + gap + `*(?:analy[sz]e\b|\(\s*(?:analy[sz]e|format)\b[\w\s,']*\))?` +
		`|prepare\s+(?:\w+|"[^"]*")\s+as\b)`)

	// DuckDB's parser makes several statements of some, such as a PIVOT, and the driver then tells the type of none.
	harmlessWhenExpanded = regexp.MustCompile(`^(\(|(select|from|with|pivot|unpivot|describe|summarize|create|insert|alter|merge)\b)`)
	// Binding these does harm by itself, or fails for a reason that hides the true one.
	notEvenBound = regexp.MustCompile(`^(export|import|copy|attach)\b`)
)

func refuse(what string) error {
	return problem.New("a query only reads, and %s could write files or load code; save a result with -o FILE", what)
}

func refuseStatement(st statement) error { return refuse(strings.ToUpper(word.FindString(st.bare))) }

// check fails for a statement that could write a file. Those before it must have run, as it may refer to what they make.
func (s *Session) check(ctx context.Context, st statement) error {
	if name := namesWriter.FindString(st.bare); name != "" {
		return refuse(name)
	}
	if notEvenBound.MatchString(st.bare) {
		return refuseStatement(st)
	}
	s.buildsSQL = s.buildsSQL || buildsSQL.MatchString(st.bare)

	kind, err := s.typeOf(st)
	switch {
	case errors.As(err, new(*duckdb.Error)):
		return s.explain(ctx, err)
	case err != nil: // several statements
		if !harmlessWhenExpanded.MatchString(st.bare) || strings.Contains(st.text, ";") || s.buildsSQL {
			return refuseStatement(st)
		}
		return nil
	case kind == duckdb.STATEMENT_TYPE_EXPLAIN || kind == duckdb.STATEMENT_TYPE_PREPARE:
		return s.checkWrapped(ctx, st)
	case !slices.Contains(harmlessTypes, kind) && !strings.HasPrefix(st.bare, "merge"): // the driver has no type for that
		return refuseStatement(st)
	case s.buildsSQL:
		return s.checkPlan(ctx, st)
	}
	return nil
}

// typeOf asks DuckDB, and runs nothing. Unlike PrepareContext, the driver's Prepare refuses several statements.
func (s *Session) typeOf(st statement) (kind duckdb.StmtType, err error) {
	err = s.conn.Raw(func(conn any) error {
		prepared, err := conn.(*duckdb.Conn).Prepare(st.text)
		if err != nil {
			return err
		}
		defer prepared.Close()
		kind, err = prepared.(*duckdb.Stmt).StatementType()
		return err
	})
	return kind, err
}

// checkWrapped checks the statement inside an EXPLAIN or a PREPARE.
func (s *Session) checkWrapped(ctx context.Context, st statement) error {
	text := strings.TrimLeftFunc(st.text, isBlank)
	prefix := wrapper.FindString(text)
	inner := split(text[len(prefix):])
	if prefix == "" || len(inner) != 1 {
		return refuseStatement(st)
	}
	return s.check(ctx, inner[0])
}

// checkPlan finds the functions that write where query() has made their names out of strings.
func (s *Session) checkPlan(ctx context.Context, st statement) error {
	var title, plan string
	if err := s.conn.QueryRowContext(ctx, "explain (format json) "+st.text).Scan(&title, &plan); err != nil {
		return refuse("a statement that cannot be explained, beside query(),")
	}
	if m := plansWriter.FindStringSubmatch(plan); m != nil {
		return refuse(strings.ToLower(m[1]))
	}
	return nil
}
