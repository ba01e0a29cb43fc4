package graphio

import (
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
	WholeNumbers bool    `json:"whole_numbers,omitzero"` // 12.0 is the node 12
}

// layout says where a table has what. Columns count from 1, and 0 stands for none.
type layout struct {
	Sheet     string   `json:"sheet,omitzero"`
	Separator string   `json:"separator,omitzero"`
	Tuples    bool     `json:"tuples,omitzero"`  // a name such as "(0, 1)" is one field
	Skip      int      `json:"skip,omitzero"`    // the rows above the data, not counting comments and blank lines
	Names     []string `json:"names,omitzero"`   // of the columns, apart from a matrix's
	Width     int      `json:"width,omitzero"`   // the most fields that a row may have
	Missing   []string `json:"missing,omitzero"` // the words that stand for no node

	ID     int `json:"id,omitzero"` // names the node of a row, in a node table or a matrix
	Source int `json:"source,omitzero"`
	Target int `json:"target,omitzero"`
	Weight int `json:"weight,omitzero"`
	Tie    int `json:"tie,omitzero"`  // is 0 or false where a row is no edge
	Type   int `json:"type,omitzero"` // says of each edge whether it is directed

	Declared  way  `json:"declared,omitzero"`
	Bipartite bool `json:"bipartite,omitzero"` // the two sides are numbered separately
	Removals  bool `json:"removals,omitzero"`  // -1 in the third column takes an edge away

	Punctuated bool `json:"punctuated,omitzero"`  // an adjacency list's lines are like "a: b, c"
	Labelled   bool `json:"labelled,omitzero"`    // the row above a matrix's data names its columns
	ByPosition bool `json:"by_position,omitzero"` // but its rows' names count, in their order

	Typed bool `json:"typed,omitzero"` // dates are written out, and a sheet's merged cells are filled

	isNew bool // it is being guessed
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
		if l != nil && (len(l.Separator) > 1 || min(l.Skip, l.ID, l.Source, l.Target, l.Weight, l.Tie, l.Type, l.Width) < 0) {
			return false
		}
	}
	isEdgeList := r.Format == edgeListFormat || r.Format == konectFormat
	edges := r.Edges == nil || !isEdgeList || (r.Edges.Source > 0 && r.Edges.Target > 0)
	nodes := r.Nodes == nil || (r.Nodes.ID > 0 && r.Nodes.ID <= len(r.Nodes.Names))
	return edges && nodes && (r.FirstRelease || textReaders[r.Format] != nil || tableReaders[r.Format] != nil)
}

func (r reading) String() string {
	encoded, _ := json.Marshal(r) // of plain values
	return string(encoded)
}
