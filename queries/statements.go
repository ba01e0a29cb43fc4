package queries

import (
	"regexp"
	"strings"
	"unicode"
)

// opaque matches the start of what a semicolon cannot end: a comment, a string or a quoted name.
var opaque = regexp.MustCompile(`--|/\*|\b[eE]'|['";]|\$(\pL\w*)?\$`)

// statement is one statement. bare is its text in lower case, without comments and with its strings emptied.
type statement struct{ text, bare string }

// split cuts SQL at its semicolons, and drops empty statements. The driver would run all but the last while it
// prepares them, before any could be checked.
func split(sql string) (statements []statement) {
	var bare strings.Builder
	start := 0
	end := func(at int) {
		if words := strings.TrimFunc(bare.String(), isBlank); words != "" {
			statements = append(statements, statement{sql[start:at], strings.ToLower(words)})
		}
		start = at + 1
		bare.Reset()
	}
	for at := 0; ; {
		m := opaque.FindStringIndex(sql[at:])
		if m == nil {
			bare.WriteString(sql[at:])
			end(len(sql))
			return statements
		}
		bare.WriteString(sql[at:at+m[0]] + " ")
		opening := sql[at+m[0] : at+m[1]]
		at += m[1]
		if opening == ";" {
			end(at - 1)
			continue
		}
		length := skipTo(sql[at:], opening)
		switch opening {
		case "--", "/*":
		case `"`:
			bare.WriteString(opening + sql[at:at+length] + " ")
		default:
			bare.WriteString("'' ")
		}
		at += length
	}
}

// isBlank also takes a byte order mark and the spaces without width, as DuckDB does.
func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// skipTo returns the length of rest up to the end of what opening began.
func skipTo(rest, opening string) int {
	closing, escapes := opening, strings.EqualFold(opening, "e'")
	if c, ok := map[string]string{"--": "\n", "/*": "*/", "e'": "'", "E'": "'"}[opening]; ok {
		closing = c
	}
	for i, depth := 0, 1; i < len(rest); i++ {
		switch {
		case escapes && rest[i] == '\\':
			i++
		case opening == "/*" && strings.HasPrefix(rest[i:], opening):
			depth, i = depth+1, i+1
		case opening == "--" && rest[i] == '\r':
			return i + 1
		case strings.HasPrefix(rest[i:], closing):
			depth--
			if depth == 0 {
				return i + len(closing)
			}
			i += len(closing) - 1
		}
	}
	return len(rest)
}

var givesRows = regexp.MustCompile(`^(\(|(select|from|with|values|table|pivot|unpivot|describe|show|summarize)\b)`)
