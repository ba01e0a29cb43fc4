package queries

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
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

var (
	nested  = regexp.MustCompile(`^(STRUCT|MAP|UNION|JSON)|\]$`)
	integer = regexp.MustCompile(`^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL.*)$`)
)

// Query runs SQL, or the named query, and streams the result of its last statement.
func (s *Session) Query(ctx context.Context, query string, to Receiver) error {
	last, err := s.lead(ctx, query)
	if err != nil {
		return err
	} else if !givesRows.MatchString(last.bare) {
		return s.queryWhole(ctx, last, to)
	}
	columns, err := s.describe(ctx, last)
	if err != nil {
		return err
	}
	names, selected, parsers := make([]string, len(columns)), make([]string, len(columns)), make([]func(string) any, len(columns))
	for i, c := range columns {
		names[i] = c.name
		selected[i], parsers[i] = transport(fmt.Sprintf("#%d", i+1), c.kind)
	}
	// The driver holds a whole result in memory. COPY does not, so the rows come through a pipe.
	reader, writer, err := os.Pipe()
	if err != nil {
		return err
	}
	defer reader.Close()
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	copied := make(chan error, 1)
	go func() {
		_, err := s.conn.ExecContext(inner, fmt.Sprintf("copy (select %s from (%s\n)) to '/dev/fd/%d' (format csv, header false, nullstr 'N', use_tmp_file false)",
			strings.Join(selected, ", "), last.text, writer.Fd()))
		copied <- cmp.Or(err, writer.Close())
		_ = writer.Close()
	}()
	started, records, values := false, csv.NewReader(reader), make([]any, len(columns))
	for records.ReuseRecord = true; ; {
		record, err := records.Read()
		if err != nil {
			_, _ = io.Copy(io.Discard, reader)
			if copyErr := <-copied; copyErr != nil || !errors.Is(err, io.EOF) {
				return s.explain(ctx, cmp.Or(copyErr, err))
			} else if !started {
				return to.Columns(names...)
			}
			return nil
		}
		for i, field := range record {
			values[i] = nil
			if field != "N" {
				values[i] = parsers[i](field)
			}
		}
		if !started {
			started, err = true, to.Columns(names...)
		}
		if err == nil {
			err = to.Row(values...)
		}
		if err != nil {
			cancel()
			_, _ = io.Copy(io.Discard, reader)
			<-copied // it fails because it was cancelled
			return err
		}
	}
}

// transport returns how a column travels as CSV, and how to read it back. Text travels as JSON, which tells it from
// null and keeps its line ends.
func transport(expression, kind string) (string, func(string) any) {
	switch {
	case nested.MatchString(kind):
		return "to_json(" + expression + ")", func(field string) any {
			if !json.Valid([]byte(field)) { // it holds a NaN
				return field
			}
			return json.RawMessage(field)
		}
	case kind == "BOOLEAN":
		return expression, func(field string) any { return field == "true" }
	case kind == "DOUBLE" || kind == "FLOAT":
		return expression, func(field string) any {
			x, _ := strconv.ParseFloat(strings.Replace(field, "-nan", "nan", 1), 64)
			return x
		}
	case integer.MatchString(kind):
		return expression, func(field string) any {
			if n, err := strconv.ParseInt(field, 10, 64); err == nil {
				return n
			}
			return json.Number(bareFraction.ReplaceAllString(field, "${1}0."))
		}
	}
	return "to_json(" + expression + "::varchar)", func(field string) any {
		if !strings.Contains(field, `\`) {
			return field[1 : len(field)-1]
		}
		var text string
		_ = json.Unmarshal([]byte(field), &text)
		return text
	}
}

var bareFraction = regexp.MustCompile(`^(-?)\.`)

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
