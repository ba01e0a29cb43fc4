package graphio

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// FirstReading is the Options.Reading that has the guesses of the first release, right or wrong. Datasets of format 1
// do not record how their files were read, and so depend on it.
const FirstReading = `{"first_release":true}`

// reading holds every guess that was made about a network's files.
//
// Stored datasets hold it as JSON, and must be read the same way for ever. So its names and their meanings never change,
// and a new field's zero value means what readings meant before it.
type reading struct {
	FirstRelease bool    `json:"first_release,omitzero"`
	Format       string  `json:"format,omitzero"`
	Edges        *layout `json:"edges,omitzero"` // of a format that is a table
	Nodes        *layout `json:"nodes,omitzero"`
}

// layout says where a table has what. Columns count from 1, and 0 stands for none.
type layout struct {
	Separator string   `json:"separator,omitzero"`
	Skip      int      `json:"skip,omitzero"` // the rows above the data, not counting comments and blank lines
	Names     []string `json:"names,omitzero"`

	ID     int `json:"id,omitzero"` // in a node table
	Source int `json:"source,omitzero"`
	Target int `json:"target,omitzero"`
	Weight int `json:"weight,omitzero"`
	Type   int `json:"type,omitzero"` // says of each edge whether it is directed

	Declared  way  `json:"declared,omitzero"`
	Bipartite bool `json:"bipartite,omitzero"`
}

func parseReading(text string) (r reading, err error) {
	if text == "" {
		return r, nil
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&r)
	if err == nil && !r.valid() {
		err = errors.New("its format or a column is impossible")
	}
	if err != nil {
		return r, fmt.Errorf("the record of how it was read is damaged, or comes from a newer release (%w); "+
			"upgrade Zealot, or remove `readings` from the spec to have it read afresh", err)
	}
	return r, nil
}

func (r reading) valid() bool {
	for _, l := range []*layout{r.Edges, r.Nodes} {
		if l != nil && (len(l.Separator) > 1 || min(l.Skip, l.ID, l.Source, l.Target, l.Weight, l.Type) < 0) {
			return false
		}
	}
	edges := r.Edges == nil || (r.Edges.Source > 0 && r.Edges.Target > 0)
	nodes := r.Nodes == nil || (r.Nodes.ID > 0 && r.Nodes.ID <= len(r.Nodes.Names))
	return edges && nodes && (r.FirstRelease || r.Format != "")
}

func (r reading) String() string {
	encoded, _ := json.Marshal(r) // of plain values
	return string(encoded)
}

// rows returns the rows of the table's data.
func (l *layout) rows(in *bufio.Reader) *rows {
	r := &rows{lines: lines{in: in}, separator: cmp.Or(l.Separator, " ")[0]}
	if _, hinted := separatorHint(in); hinted {
		r.next()
	}
	for skipped := 0; skipped < l.Skip && r.scan(); {
		skipped++
	}
	return r
}
