// Package record holds the options of a reading, and the record of every guess that was made in it.
package record

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// FirstReading is the Options.Reading that has the guesses of the first release, right or wrong. Datasets of format 1
// do not record how their files were read, and so depend on it.
const FirstReading = `{"first_release":true}`

// Reading holds every guess that was made about a network's files.
//
// Stored datasets hold it as JSON, and must be read the same way for ever. So its names and their meanings never change,
// and a new field's zero value means what readings meant before it.
type Reading struct {
	FirstRelease bool    `json:"first_release,omitzero"`
	Format       string  `json:"format,omitzero"`
	Edges        *Layout `json:"edges,omitzero"` // of a format that is a table
	Nodes        *Layout `json:"nodes,omitzero"`
	WholeNumbers bool    `json:"whole_numbers,omitzero"` // 12.0 is the node 12
}

// Layout says where a table has what. Columns count from 1, and 0 stands for none.
type Layout struct {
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
	Time   int `json:"time,omitzero"` // these two are set for a contact list only
	End    int `json:"end,omitzero"`

	Declared  Way  `json:"declared,omitzero"`
	Bipartite bool `json:"bipartite,omitzero"` // the two sides are numbered separately
	Removals  bool `json:"removals,omitzero"`  // -1 in the third column takes an edge away

	Punctuated bool `json:"punctuated,omitzero"`  // an adjacency list's lines are like "a: b, c"
	Labelled   bool `json:"labelled,omitzero"`    // the row above a matrix's data names its columns
	ByPosition bool `json:"by_position,omitzero"` // but its rows' names count, in their order

	Typed bool `json:"typed,omitzero"` // dates are written out, and a sheet's merged cells are filled

	IsNew bool `json:"-"` // it is being guessed
}

// Parse reads the JSON of a reading. No text gives the zero Reading.
func Parse(text string) (r Reading, err error) {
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

func (r Reading) valid() bool {
	for _, l := range []*Layout{r.Edges, r.Nodes} {
		if l != nil && (len(l.Separator) > 1 || min(l.Skip, l.ID, l.Source, l.Target, l.Weight, l.Tie, l.Type, l.Time, l.End, l.Width) < 0) {
			return false
		}
	}
	isEdgeList := r.Format == EdgeListFormat || r.Format == KonectFormat
	edges := r.Edges == nil || !isEdgeList || (r.Edges.Source > 0 && r.Edges.Target > 0)
	nodes := r.Nodes == nil || (r.Nodes.ID > 0 && r.Nodes.ID <= len(r.Nodes.Names))
	isKnown := r.Format == KonectFormat || slices.Contains(slices.Collect(maps.Values(FormatsByOption)), r.Format)
	return edges && nodes && (r.FirstRelease || isKnown)
}

func (r Reading) String() string {
	encoded, _ := json.Marshal(r) // of plain values
	return string(encoded)
}

// Way is what a file says about the direction of an edge.
type Way uint8

// The ways.
const (
	Undeclared Way = iota
	OneWay
	BothWays
)

// WayNamed takes the word that a file has for the direction of an edge.
func WayNamed(word string) Way {
	switch strings.ToLower(word) {
	case "directed":
		return OneWay
	case "undirected", "mutual":
		return BothWays
	}
	return Undeclared
}

// DescribeColumn names a column for a message.
func (l *Layout) DescribeColumn(column int) string {
	if name := lexical.Cell(l.Names, column); name != "" {
		return fmt.Sprintf("column %d (%q)", column, problem.Clip(name))
	}
	return fmt.Sprintf("column %d", column)
}

// FindColumn takes what the user gave as a column: its position from 1, or its name.
func (l *Layout) FindColumn(given string, width int) (int, error) {
	if position, err := strconv.Atoi(given); err == nil {
		if position < 1 || position > width {
			return 0, fmt.Errorf("there is no column %d; give a position from 1 to %d, or a name", position, width)
		}
		return position, nil
	}
	if l.Names == nil {
		return 0, fmt.Errorf("no row at the top names a column %q; check the spelling, or give its position from 1", problem.Clip(given))
	}
	index := slices.Index(l.Names, given)
	if index < 0 {
		index = slices.IndexFunc(l.Names, func(name string) bool { return strings.EqualFold(name, given) })
	}
	if index < 0 {
		return 0, fmt.Errorf("there is no column %q%s", problem.Clip(given),
			cmp.Or(problem.Suggest(given, slices.Values(l.Names)), "; the columns are "+problem.Clip(strings.Join(l.Names, ", "))))
	}
	return index + 1, nil
}
