// Package output prints rows as a table, CSV, JSON, JSON lines or Arrow.
package output

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Formats lists the formats that New takes.
var Formats = []string{"table", "csv", "json", "jsonl"}

// Writer prints one result. A value is nil, bool, int, int64, float64, string, json.Number or json.RawMessage.
// NaN is printed as null.
type Writer struct {
	out    *bufio.Writer
	format string
	keys   []string // for JSON, ready to print
	rows   int
	line   []byte
	table  table
	held   [][]any // for Arrow
}

// New returns a writer in one of the Formats, or in Arrow.
func New(w io.Writer, format string) *Writer {
	return &Writer{out: bufio.NewWriterSize(w, 1<<16), format: format}
}

// Columns starts the result.
func (w *Writer) Columns(names ...string) error {
	header := make([]any, len(names))
	for i, name := range names {
		header[i], w.keys = name, append(w.keys, string(appendJSONText(nil, name))+":")
	}
	w.table.names = names
	if w.format == "csv" {
		return w.Row(header...)
	}
	return nil
}

// Row prints a row, or holds it until Flush or Close.
func (w *Writer) Row(values ...any) error {
	line := w.line[:0]
	switch w.format {
	case "table":
		return w.table.add(w.out, values)
	case Arrow:
		w.held = append(w.held, slices.Clone(values))
		return nil
	case "csv":
		for i, v := range values {
			if i > 0 {
				line = append(line, ',')
			}
			line = appendCSV(line, v)
		}
		if len(line) == 0 { // a blank line would be no row
			line = append(line, `""`...)
		}
		line = append(line, '\n')
	case "json":
		line = append(line, ",\n"...)
		if w.rows == 0 {
			line[0] = '['
		}
		line = w.appendObject(line, values)
	default:
		line = append(w.appendObject(line, values), '\n')
	}
	w.line, w.rows = line, w.rows+1
	_, err := w.out.Write(line)
	return err
}

// Flush prints the rows so far.
func (w *Writer) Flush() error {
	if len(w.table.held) > 0 {
		w.table.print(w.out)
	}
	return w.out.Flush()
}

// Close ends the result.
func (w *Writer) Close() error {
	switch {
	case w.format == Arrow:
		if err := writeArrow(w.out, w.table.names, w.held); err != nil {
			return err
		}
	case w.format == "table":
		w.table.print(w.out)
	case w.format == "json" && w.rows == 0:
		_, _ = w.out.WriteString("[]\n")
	case w.format == "json":
		_, _ = w.out.WriteString("\n]\n")
	}
	return w.out.Flush()
}

func (w *Writer) appendObject(line []byte, values []any) []byte {
	line = append(line, '{')
	for i, v := range values {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(line, w.keys[i]...)
		if text, ok := v.(string); ok {
			line = appendJSONText(line, text)
		} else if x, ok := v.(float64); isNull(v) || (ok && math.IsInf(x, 0)) {
			line = append(line, "null"...)
		} else {
			line = appendPlain(line, v)
		}
	}
	return append(line, '}')
}

func isNull(v any) bool {
	x, ok := v.(float64)
	return v == nil || (ok && math.IsNaN(x))
}

func appendJSONText(line []byte, text string) []byte {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		encoded, _ := json.Marshal(text)
		return append(line, encoded...)
	}
	return append(append(append(line, '"'), text...), '"')
}

// appendPlain keeps every digit.
func appendPlain(line []byte, v any) []byte {
	switch v := v.(type) {
	case int:
		return strconv.AppendInt(line, int64(v), 10)
	case int64:
		return strconv.AppendInt(line, v, 10)
	case bool:
		return strconv.AppendBool(line, v)
	case float64:
		if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e21) {
			return strconv.AppendFloat(line, v, 'e', -1, 64)
		}
		return strconv.AppendFloat(line, v, 'f', -1, 64)
	case string:
		return append(line, v...)
	case json.Number:
		return append(line, v...)
	case json.RawMessage:
		return append(line, v...)
	}
	return line
}

var signedNumber = regexp.MustCompile(`^[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// appendCSV puts an apostrophe before a text that a spreadsheet would run as a formula.
func appendCSV(line []byte, v any) []byte {
	if raw, ok := v.(json.RawMessage); ok {
		v = string(raw)
	}
	text, ok := v.(string)
	switch {
	case isNull(v):
		return line
	case !ok:
		return appendPlain(line, v)
	}
	if start := strings.TrimLeft(text, " "); start != "" && strings.IndexByte("=+-@\t\r\n", start[0]) >= 0 && !signedNumber.MatchString(text) {
		text = "'" + text
	}
	if text == "" || strings.ContainsAny(text, ",;\t\"\r\n") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(line, text...)
}
