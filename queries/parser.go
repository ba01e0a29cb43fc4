package queries

import (
	"context"
	"database/sql"
	"encoding/json"
	"regexp"
	"strings"
	"unicode/utf8"
)

// parser asks DuckDB's own parser about a text, and never binds or runs it. So nothing here has its own idea of a comment or a string.
type parser struct{ conn *sql.Conn }

// syntax is the parser's answer. It has syntax trees only if every statement is a SELECT.
type syntax struct {
	Statements []any
	ErrorType  string `json:"error_type"`
	Message    string `json:"error_message"`
	Position   int    `json:",string"` // of a syntax error, in characters
}

func (s syntax) isInvalid() bool { return s.ErrorType == "parser" }

func (p parser) parse(ctx context.Context, text string) (syntax, error) {
	const serialise = "select system.main.json_serialize_sql(?::varchar, skip_null := true, skip_empty := true, skip_default := true)::varchar"
	var encoded []byte
	if err := p.conn.QueryRowContext(ctx, serialise, text).Scan(&encoded); err != nil {
		return syntax{}, err
	}
	answer := syntax{Position: -1}
	err := json.Unmarshal(encoded, &answer)
	return answer, err
}

// cutStatement returns a text's first statement and the rest. It puts a character that SQL does not allow in place of every
// semicolon. That does no harm in a comment or a string, so the parser stops at the first that ends a statement.
func (p parser) cutStatement(ctx context.Context, text string) (first, rest string, err error) {
	if !strings.Contains(text, ";") {
		return text, "", nil
	}
	answer, err := p.parse(ctx, strings.ReplaceAll(text, ";", "\x01"))
	if err != nil {
		return "", "", err
	}
	if end := offsetOf(text, answer.Position); strings.HasPrefix(text[end:], ";") {
		return text[:end], text[end+1:], nil
	}
	return text, "", nil
}

var offendingToken = regexp.MustCompile(`(?s)^syntax error at or near "(.*)"$`)

// cutToken returns a text's first token in lower case, and what follows it. It lets the text follow a statement that nothing may
// follow, so the parser names that token. The token is "" if there is none.
func (p parser) cutToken(ctx context.Context, text string) (token, rest string, err error) {
	const closed = "begin transaction read only\n"
	answer, err := p.parse(ctx, closed+text)
	match := offendingToken.FindStringSubmatch(answer.Message)
	if err != nil || match == nil {
		return "", "", err
	}
	end := offsetOf(text, answer.Position-len(closed)+utf8.RuneCountInString(match[1]))
	return strings.ToLower(match[1]), text[end:], nil
}

// offsetOf returns where a character of a text begins, or the text's length if it has none at that position.
func offsetOf(text string, position int) int {
	for offset := range text {
		if position == 0 {
			return offset
		}
		position--
	}
	return len(text)
}

// explain returns the error of a text that is known to be invalid, with the line that DuckDB shows for it.
func (p parser) explain(ctx context.Context, text string) error {
	prepared, err := p.conn.PrepareContext(ctx, text)
	if err != nil {
		return err
	}
	return prepared.Close()
}
