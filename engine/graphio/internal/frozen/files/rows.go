package files

import (
	"bufio"
	"bytes"
	"errors"
	"slices"
)

// Rows splits delimited text into fields. A separator of ' ' stands for any run of blanks.
type Rows struct {
	Lines
	Separator byte
	Fields    [][]byte
	buffer    []byte
	OnComment func(line []byte)
	tuples    bool // a name in parentheses is one field
}

// SeparatorHint reads the line with which Excel names a file's separator.
func SeparatorHint(in *bufio.Reader) (separator byte, ok bool) {
	head, _ := in.Peek(5)
	if len(head) < 5 || string(head[:4]) != "sep=" {
		return 0, false
	}
	return head[4], true
}

// Sample returns the first rows of a text.
func Sample(head []byte, separator byte) (table [][]string) {
	if len(head) == SniffBytes {
		head = head[:bytes.LastIndexByte(head, '\n')+1]
	}
	r := Rows{Lines: Lines{In: bufio.NewReaderSize(bytes.NewReader(head), len(head)+1)}, Separator: separator}
	for len(table) < 200 && r.Scan() {
		table = append(table, r.Strings())
	}
	return table
}

// Sample returns some of the next rows, without consuming them.
func (r *Rows) Sample() [][]string {
	head, _ := r.In.Peek(SniffBytes)
	return Sample(head, r.Separator)
}

// Strings returns a copy of the present row.
func (r *Rows) Strings() []string { return AsStrings(r.Fields) }

// Scan reads the next row that is neither blank nor a comment.
func (r *Rows) Scan() bool {
	for {
		line, ok := r.Next()
		if !ok {
			return false
		}
		if trimmed := bytes.TrimLeft(line, " \t"); len(trimmed) > 0 && (trimmed[0] == '#' || trimmed[0] == '%') {
			if r.OnComment != nil {
				r.OnComment(trimmed)
			}
			continue
		}
		if !r.Split(line) {
			start := r.Number
			for r.buffer = append(r.buffer[:0], line...); ; {
				line, ok = r.Next()
				if !ok || len(r.buffer) > MaxLineBytes {
					r.Err = AtLine(start, errors.New("a quote opens here and is never closed; close it or remove it"))
					return false
				}
				r.buffer = append(append(r.buffer, '\n'), line...)
				if bytes.Count(line, []byte(`"`))%2 == 1 && r.Split(r.buffer) {
					break
				}
			}
		}
		if slices.ContainsFunc(r.Fields, func(f []byte) bool { return len(f) > 0 }) {
			return true
		}
	}
}

func (r *Rows) isBlank(c byte) bool { return c == ' ' || (c == '\t' && r.Separator != '\t') }

// Split reports false if the line ends inside quotes.
func (r *Rows) Split(line []byte) bool {
	r.Fields = r.Fields[:0]
	for i := 0; i <= len(line); i++ {
		for i < len(line) && r.isBlank(line[i]) {
			i++
		}
		start, rest := i, line[i:]
		switch {
		case r.Separator == ' ' && (len(rest) == 0 || (rest[0] == '#' && len(r.Fields) > 1)):
			return true
		case len(rest) > 0 && rest[0] == '{' && len(r.Fields) == 2 && bytes.HasSuffix(bytes.TrimSpace(rest), []byte("}")):
			r.Fields = append(r.Fields, bytes.TrimSpace(rest)) // NetworkX's dictionary
			return true
		case r.tuples && len(rest) > 0 && rest[0] == '(':
			i += max(0, bytes.IndexByte(rest, ')'))
		case len(rest) > 0 && rest[0] == '"':
			for closed := false; !closed; i++ {
				length := bytes.IndexByte(line[i+1:], '"')
				if length < 0 {
					return false
				}
				i += length + 1
				closed = i+1 == len(line) || line[i+1] != '"'
			}
			r.Fields = append(r.Fields, bytes.TrimSpace(bytes.ReplaceAll(line[start+1:i-1], []byte(`""`), []byte(`"`))))
			start = -1
		}
		for i < len(line) && line[i] != r.Separator && (r.Separator != ' ' || line[i] != '\t') {
			i++
		}
		if start >= 0 {
			r.Fields = append(r.Fields, bytes.TrimSpace(line[start:i]))
		}
	}
	return true
}

// Filled returns the number of fields up to the last that is not empty.
func Filled[T string | []byte](row []T) int {
	n := len(row)
	for n > 0 && len(row[n-1]) == 0 {
		n--
	}
	return n
}
