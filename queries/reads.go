package queries

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// names is a set of tables, views and named queries.
type names map[string]bool

// spelledOut turns the name of a table or a query into the SQL that gives all its rows.
func spelledOut(query string) (sql string, isName bool) {
	name := strings.TrimSpace(query)
	if name != "" && word.FindString(name) == name {
		return "from " + name, true
	}
	return query, false
}

// reads returns what a text of SQL takes rows from, directly or through named queries. Unlike mentions, it passes over a
// column, or a query of the user's own, that has such a name.
func (s *Session) reads(sql string) names {
	found := s.readsDirectly(sql)
	for _, q := range slices.Backward(All()) {
		if found[q.Name] {
			maps.Copy(found, s.readsDirectly(q.SQL))
		}
	}
	return found
}

// readsDirectly may find too many, and never too few: a table that has not been filled would pass for one without rows.
func (s *Session) readsDirectly(sql string) names {
	if s.parsed[sql] == nil {
		found := names{}
		for _, st := range split(sql) {
			if tree, ok := s.parse(st); ok {
				found.addTablesIn(tree, nil)
			} else {
				found.addWordsOf(st.text)
			}
		}
		s.parsed[sql] = found
	}
	return maps.Clone(s.parsed[sql])
}

// parse returns DuckDB's syntax tree of a statement, as encoding/json reads it. It has one only for a sound SELECT.
func (s *Session) parse(st statement) (tree map[string]any, ok bool) {
	const serialise = "select system.main.json_serialize_sql(?::varchar, skip_null := true, skip_empty := true, skip_default := true)::varchar"
	var encoded []byte
	if s.conn.QueryRowContext(context.Background(), serialise, st.text).Scan(&encoded) != nil || json.Unmarshal(encoded, &tree) != nil {
		return nil, false
	}
	return tree, tree["error"] == false
}

// addTablesIn walks a part of a syntax tree. own has the names that the WITH clauses around it have taken.
func (n names) addTablesIn(part any, own []string) {
	switch part := part.(type) {
	case []any:
		for _, item := range part {
			n.addTablesIn(item, own)
		}
	case map[string]any:
		switch part["type"] {
		case "BASE_TABLE":
			name := strings.ToLower(fmt.Sprint(part["table_name"]))
			if part["schema_name"] != nil || !slices.Contains(own, name) {
				n[name] = true
			}
		case "TABLE_FUNCTION": // some, such as query() and histogram(), take a table's name
			n.addWordsOf(fmt.Sprint(part["function"]))
			return
		}
		own = n.addTablesInWith(part["cte_map"], own)
		for key, child := range part {
			if key != "cte_map" {
				n.addTablesIn(child, own)
			}
		}
	}
}

// addTablesInWith walks a WITH clause, which may be nil, and returns own with its names. Each is the user's own only from the end
// of its definition on.
func (n names) addTablesInWith(clause any, own []string) []string {
	fields, _ := clause.(map[string]any)
	definitions, _ := fields["map"].([]any)
	for _, item := range definitions {
		definition, _ := item.(map[string]any)
		n.addTablesIn(definition["value"], own)
		own = append(slices.Clip(own), strings.ToLower(fmt.Sprint(definition["key"])))
	}
	return own
}

// addWordsOf takes every word for a table's name.
func (n names) addWordsOf(text string) {
	for _, name := range word.FindAllString(strings.ToLower(text), -1) {
		n[name] = true
	}
}
