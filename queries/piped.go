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

// The driver holds a whole result in memory. COPY does not, so the rows come as CSV through a pipe.
const (
	copyToPipe = "copy (select %s from (%s\n)) to '/dev/fd/%d' (format csv, header false, nullstr '" + pipedNull + "', use_tmp_file false)"
	pipedNull  = "N"
)

// pipedRows passes the records of such a pipe on.
type pipedRows struct {
	to      Receiver
	names   []string
	parsers []func(string) any
	started bool // the receiver has the columns; it gets them only once the query has given a row, or succeeded
}

func (s *Session) queryPiped(ctx context.Context, st statement, columns []column, to Receiver) error {
	rows := pipedRows{to: to}
	var selected []string
	for i, c := range columns {
		expression, parser := transport(fmt.Sprintf("#%d", i+1), c.kind)
		selected = append(selected, expression)
		rows.names = append(rows.names, c.name)
		rows.parsers = append(rows.parsers, parser)
	}

	reader, writer, err := os.Pipe()
	if err != nil {
		return err
	}
	defer reader.Close()
	copying, stopCopying := context.WithCancel(ctx)
	defer stopCopying()
	copied := make(chan error, 1)
	go func() {
		_, err := s.conn.ExecContext(copying, fmt.Sprintf(copyToPipe, strings.Join(selected, ", "), st.text, writer.Fd()))
		copied <- cmp.Or(err, writer.Close())
	}()

	unreadable, refused := rows.passOn(reader)
	if refused != nil {
		stopCopying()
	}
	_, _ = io.Copy(io.Discard, reader) // else DuckDB could wait for ever to write
	failure := cmp.Or(<-copied, unreadable)
	switch {
	case refused != nil:
		return refused
	case failure != nil:
		return s.explain(ctx, failure)
	}
	return rows.start()
}

func (p *pipedRows) start() error {
	if p.started {
		return nil
	}
	p.started = true
	return p.to.Columns(p.names...)
}

// passOn ends with the pipe, with a record that cannot be read, or with the receiver's refusal.
func (p *pipedRows) passOn(pipe io.Reader) (unreadable, refused error) {
	records, values := csv.NewReader(pipe), make([]any, len(p.names))
	records.ReuseRecord = true
	for {
		record, err := records.Read()
		if errors.Is(err, io.EOF) {
			return nil, nil
		} else if err != nil {
			return err, nil
		}
		for i, field := range record {
			values[i] = nil
			if field != pipedNull {
				values[i] = p.parsers[i](field)
			}
		}
		if err := p.start(); err != nil {
			return nil, err
		}
		if err := p.to.Row(values...); err != nil {
			return nil, err
		}
	}
}

var (
	nested  = regexp.MustCompile(`^(STRUCT|MAP|UNION|JSON)|\]$`)
	integer = regexp.MustCompile(`^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL.*)$`)
)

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
