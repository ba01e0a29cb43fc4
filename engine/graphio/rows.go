package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"slices"
	"strings"
)

// rows splits delimited text into fields. A separator of ' ' stands for any run of blanks.
type rows struct {
	lines
	separator byte
	fields    [][]byte
	buffer    []byte
	onComment func(line []byte)
	tuples    bool // a name in parentheses is one field
}

// newRows picks the separator that cuts most of the first lines into the same number of fields. Among equals it takes
// the one least likely to stand inside a name or a number.
func newRows(in *bufio.Reader) *rows {
	r := &rows{lines: lines{in: in}, separator: ' '}
	if separator, hinted := separatorHint(in); hinted {
		r.separator = separator
		r.next()
		return r
	}
	head, _ := in.Peek(sniffBytes)
	best := 0
	for _, separator := range []byte("\t;,| ") {
		counts, score := map[int]int{}, 0
		for _, row := range sample(head, separator) {
			if len(row) > 1 {
				counts[len(row)]++
				score = max(score, counts[len(row)])
			}
		}
		// Names with spaces cut evenly too, so blanks must do far better than a real separator.
		if separator == ' ' && score > 2*best || separator != ' ' && score > best {
			r.separator, best = separator, score
		}
	}
	// A comma in a decimal weight or in NetworkX's dictionary is no separator.
	if table := sample(head, ' '); r.separator == ',' && len(table) > 0 {
		row := table[len(table)/2]
		hasPlainEnds := len(row) > 2 && !strings.Contains(row[0]+row[1], ",")
		if hasPlainEnds && (strings.HasPrefix(row[2], "{") || (isNumber(row[0]) && isNumber(row[1]) && isNumber(row[2]))) {
			r.separator = ' '
		}
	}
	return r
}

// separatorHint reads the line with which Excel names a file's separator.
func separatorHint(in *bufio.Reader) (separator byte, ok bool) {
	head, _ := in.Peek(5)
	if len(head) < 5 || string(head[:4]) != "sep=" {
		return 0, false
	}
	return head[4], true
}

// sample returns the first rows of a text.
func sample(head []byte, separator byte) (table [][]string) {
	if len(head) == sniffBytes {
		head = head[:bytes.LastIndexByte(head, '\n')+1]
	}
	r := rows{lines: lines{in: bufio.NewReaderSize(bytes.NewReader(head), len(head)+1)}, separator: separator}
	for len(table) < 200 && r.scan() {
		table = append(table, r.strings())
	}
	return table
}

func (r *rows) sample() [][]string {
	head, _ := r.in.Peek(sniffBytes)
	return sample(head, r.separator)
}

func (r *rows) strings() []string { return asStrings(r.fields) }

// scan reads the next row that is neither blank nor a comment.
func (r *rows) scan() bool {
	for {
		line, ok := r.next()
		if !ok {
			return false
		}
		if trimmed := bytes.TrimLeft(line, " \t"); len(trimmed) > 0 && (trimmed[0] == '#' || trimmed[0] == '%') {
			if r.onComment != nil {
				r.onComment(trimmed)
			}
			continue
		}
		if !r.split(line) {
			start := r.number
			for r.buffer = append(r.buffer[:0], line...); ; {
				line, ok = r.next()
				if !ok || len(r.buffer) > maxLineBytes {
					r.err = atLine(start, errors.New("a quote opens here and is never closed; close it or remove it"))
					return false
				}
				r.buffer = append(append(r.buffer, '\n'), line...)
				if bytes.Count(line, []byte(`"`))%2 == 1 && r.split(r.buffer) {
					break
				}
			}
		}
		if slices.ContainsFunc(r.fields, func(f []byte) bool { return len(f) > 0 }) {
			return true
		}
	}
}

func (r *rows) isBlank(c byte) bool { return c == ' ' || (c == '\t' && r.separator != '\t') }

// split reports false if the line ends inside quotes.
func (r *rows) split(line []byte) bool {
	r.fields = r.fields[:0]
	for i := 0; i <= len(line); i++ {
		for i < len(line) && r.isBlank(line[i]) {
			i++
		}
		start, rest := i, line[i:]
		switch {
		case r.separator == ' ' && (len(rest) == 0 || (rest[0] == '#' && len(r.fields) > 1)):
			return true
		case len(rest) > 0 && rest[0] == '{' && len(r.fields) == 2 && bytes.HasSuffix(bytes.TrimSpace(rest), []byte("}")):
			r.fields = append(r.fields, bytes.TrimSpace(rest)) // NetworkX's dictionary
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
			r.fields = append(r.fields, bytes.TrimSpace(bytes.ReplaceAll(line[start+1:i-1], []byte(`""`), []byte(`"`))))
			start = -1
		}
		for i < len(line) && line[i] != r.separator && (r.separator != ' ' || line[i] != '\t') {
			i++
		}
		if start >= 0 {
			r.fields = append(r.fields, bytes.TrimSpace(line[start:i]))
		}
	}
	return true
}

// filled returns the number of fields up to the last that is not empty.
func filled[T string | []byte](row []T) int {
	n := len(row)
	for n > 0 && len(row[n-1]) == 0 {
		n--
	}
	return n
}
