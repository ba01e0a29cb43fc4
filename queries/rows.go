package queries

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// Receiver takes a result: its columns once, and then each row, which it must not keep. A value is nil, bool, int64,
// float64, string, json.Number for a wider number, or json.RawMessage for a list, a struct or JSON.
type Receiver interface {
	Columns(names ...string) error
	Row(values ...any) error
}

type column struct{ name, kind string }

// describe binds a statement without running it.
func (s *Session) describe(ctx context.Context, st statement) (columns []column, err error) {
	rows, err := s.conn.QueryContext(ctx, "from ("+st.text+"\n) limit 0")
	if err != nil {
		// The statement as it was written gives an error that quotes the user's own text.
		prepared, plainErr := s.conn.PrepareContext(ctx, st.text)
		if plainErr == nil {
			_ = prepared.Close()
		}
		return nil, s.explain(ctx, cmp.Or(plainErr, err))
	}
	defer rows.Close()
	types, err := rows.ColumnTypes()
	for _, t := range types {
		columns = append(columns, column{t.Name(), t.DatabaseTypeName()})
	}
	return columns, cmp.Or(err, rows.Err())
}

// Query runs SQL, or the named query, and streams the result of its last statement.
func (s *Session) Query(ctx context.Context, query string, to Receiver) error {
	last, err := s.lead(ctx, query)
	if err != nil {
		return err
	}
	if !slices.Contains(queryKeywords, last.keyword) {
		return s.queryWhole(ctx, last, to)
	}
	columns, err := s.describe(ctx, last)
	if err != nil {
		return err
	}
	return s.queryPiped(ctx, last, columns, to)
}

// queryWhole serves statements such as EXPLAIN and PRAGMA, which cannot stand inside another and give few rows.
func (s *Session) queryWhole(ctx context.Context, st statement, to Receiver) error {
	rows, err := s.conn.QueryContext(ctx, st.text)
	if err != nil {
		return s.explain(ctx, err)
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err == nil {
		err = to.Columns(names...)
	}
	values, pointers := make([]any, len(names)), make([]any, len(names))
	for i := range values {
		pointers[i] = &values[i]
	}
	for err == nil && rows.Next() {
		err = rows.Scan(pointers...)
		if err == nil {
			for i, v := range values {
				if v != nil {
					values[i] = fmt.Sprint(v)
				}
			}
			err = to.Row(values...)
		}
	}
	return cmp.Or(err, rows.Err())
}

// Result is a Receiver that keeps the rows.
type Result struct {
	Names []string
	Rows  [][]any
}

// Columns implements Receiver.
func (r *Result) Columns(names ...string) error { r.Names = names; return nil }

// Row implements Receiver.
func (r *Result) Row(values ...any) error {
	r.Rows = append(r.Rows, append([]any(nil), values...))
	return nil
}
