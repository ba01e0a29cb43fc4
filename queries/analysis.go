package queries

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// names is a set of names in lower case.
type names map[string]bool

// statement is one statement of a query.
type statement struct {
	text    string
	keyword string // its first token, in lower case
	mentions
}

// mentions is what some SQL names. It may have too many, and never too few: a table that has not been filled would pass for one
// without rows.
type mentions struct {
	tables names // and views and named queries
	others names // functions, columns and schemas
}

func newMentions() mentions { return mentions{tables: names{}, others: names{}} }

// analysis is all that Zealot knows of a user's query.
type analysis struct {
	statements []statement
	mentions   // of them all
}

var word = regexp.MustCompile(`\w+`)

// analyseName is for a query that is only the name of a table or a named query, and so stands for all its rows.
func analyseName(query string) (a analysis, isName bool) {
	name := strings.TrimSpace(query)
	if name == "" || word.FindString(name) != name {
		return analysis{}, false
	}
	a.mentions = newMentions()
	a.tables[strings.ToLower(name)] = true
	a.statements = []statement{{text: "from " + name, keyword: "from", mentions: a.mentions}}
	return a, true
}

// analyse cuts a query into its statements, and finds what each names. It drops those that are empty. The driver cannot do the
// cutting, as it runs all statements but the last while it prepares them, before any could be checked.
func (p parser) analyse(ctx context.Context, query string) (analysis, error) {
	a := analysis{mentions: newMentions()}
	for rest := strings.ToValidUTF8(query, "\ufffd"); rest != ""; {
		var text string
		var err error
		text, rest, err = p.cutStatement(ctx, rest)
		if err != nil {
			return a, err
		}

		st, err := p.statement(ctx, text)
		if err != nil {
			return a, err
		}
		if st.keyword != "" {
			a.statements = append(a.statements, st)
			maps.Copy(a.tables, st.tables)
			maps.Copy(a.others, st.others)
		}
	}
	return a, nil
}

func (p parser) statement(ctx context.Context, text string) (statement, error) {
	st := statement{text: text, mentions: newMentions()}
	answer, err := p.parse(ctx, text)
	switch {
	case err != nil:
		return st, err
	case answer.isInvalid():
		return st, p.explain(ctx, text)
	case answer.ErrorType != "": // it is no SELECT
		st.addWordsOf(text)
	default:
		st.addTree(answer.Statements, nil)
	}

	st.keyword, _, err = p.cutToken(ctx, text)
	return st, err
}

// wrapped returns the statement inside an EXPLAIN or a PREPARE. That is the longest rest which is a statement by itself.
func (p parser) wrapped(ctx context.Context, outer statement) (statement, error) {
	for rest := outer.text; rest != ""; {
		var err error
		_, rest, err = p.cutToken(ctx, rest)
		if err != nil {
			return statement{}, err
		}
		answer, err := p.parse(ctx, rest)
		if err != nil {
			return statement{}, err
		}
		if !answer.isInvalid() {
			return p.statement(ctx, rest)
		}
	}
	return statement{}, errors.New("DuckDB's parser finds no statement inside " + strings.ToUpper(outer.keyword))
}

// analyseAlone analyses a query without a session.
func analyseAlone(query string) (analysis, error) {
	ctx := context.Background()
	db, err := sql.Open("duckdb", databaseOptions)
	if err != nil {
		return analysis{}, err
	}
	defer db.Close()
	conn, err := db.Conn(ctx)
	if err != nil {
		return analysis{}, err
	}
	defer conn.Close()
	return parser{conn}.analyse(ctx, query)
}

// addTree walks a part of a syntax tree, as encoding/json reads it. own has the names that the WITH clauses around it have taken.
func (m mentions) addTree(part any, own []string) {
	switch part := part.(type) {
	case []any:
		for _, item := range part {
			m.addTree(item, own)
		}
	case map[string]any:
		m.addNode(part, own)
		own = m.addWith(part["cte_map"], own)
		for key, child := range part {
			if key != "cte_map" {
				m.addTree(child, own)
			}
		}
	}
}

// addNode adds what one node of a syntax tree names itself.
func (m mentions) addNode(node map[string]any, own []string) {
	switch node["type"] {
	case "BASE_TABLE":
		name := strings.ToLower(fmt.Sprint(node["table_name"]))
		if node["schema_name"] != nil || !slices.Contains(own, name) {
			m.tables[name] = true
		}
		m.others.addWordsOf(fmt.Sprint(node["schema_name"]))
	case "TABLE_FUNCTION": // some, such as query() and histogram(), take a table's name
		m.addWordsOf(fmt.Sprint(node["function"]))
	case "SHOW_REF":
		if node["table_name"] != nil {
			m.others["show"] = true
		}
	case "COLUMN_REF":
		m.others.addWordsOf(fmt.Sprint(node["column_names"]))
	}
}

// addWith walks a WITH clause, which may be nil, and returns own with its names. Each is the user's own only from the end of
// its definition on.
func (m mentions) addWith(clause any, own []string) []string {
	fields, _ := clause.(map[string]any)
	definitions, _ := fields["map"].([]any)
	for _, item := range definitions {
		definition, _ := item.(map[string]any)
		m.addTree(definition["value"], own)
		own = append(slices.Clip(own), strings.ToLower(fmt.Sprint(definition["key"])))
	}
	return own
}

// addWordsOf is for a text that has no syntax tree. Every word in it may be any kind of name.
func (m mentions) addWordsOf(text string) {
	m.tables.addWordsOf(text)
	m.others.addWordsOf(text)
}

func (n names) addWordsOf(text string) {
	for _, name := range word.FindAllString(strings.ToLower(text), -1) {
		n[name] = true
	}
}

// listsCatalogue reports whether the SQL may ask which tables and views there are.
func (m mentions) listsCatalogue() bool {
	return m.others["show"] || m.others["information_schema"] || m.tables["duckdb_views"] || m.tables["duckdb_columns"]
}
