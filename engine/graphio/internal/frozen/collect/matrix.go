package collect

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Matrix collects the entries of an adjacency matrix. The entry in row a and column b is the line "a b".
type Matrix struct {
	*Builder
	entries map[[2]int32]float64 // by the positions of the row and the column, without the zeros
}

// NewMatrix returns an empty matrix whose edges go to the Builder.
func (b *Builder) NewMatrix() *Matrix { return &Matrix{Builder: b, entries: map[[2]int32]float64{}} }

// Set takes a cell. On the diagonal, anything that is no number stands for 0.
func (m *Matrix) Set(row, column int, field []byte, onDiagonal bool) error {
	if IsNoTie(field) || (onDiagonal && !lexical.IsNumber(string(field))) {
		return nil
	}
	if bytes.EqualFold(field, []byte("true")) {
		field = []byte("1")
	}
	value, err := strconv.ParseFloat(string(field), 64)
	switch {
	case err != nil || math.IsNaN(value):
		return fmt.Errorf("the matrix's entry %q in column %d is not a number; write 0 where there is no tie", problem.Clip(string(field)), column+1)
	case len(m.entries) == graph.MaxEdges:
		return fmt.Errorf("the matrix has more than the limit of %d entries; take a part of it", graph.MaxEdges)
	}
	m.entries[[2]int32{int32(row), int32(column)}], err = ParseWeight(field)
	return err
}

// Finish makes the edges. A symmetric matrix is an undirected network, and one of zeros and ones has no weights.
func (m *Matrix) Finish(rowNames, columnNames []string, twoMode bool) error {
	if err := m.AddNodes(files.AsFields(slices.Concat(rowNames, columnNames))...); err != nil {
		return err
	}
	symmetric, binary, above, below := !twoMode, true, 0, 0
	for at, value := range m.entries {
		symmetric = symmetric && m.entries[[2]int32{at[1], at[0]}] == value
		binary = binary && value == 1
		if at[0] < at[1] {
			above++
		} else if at[0] > at[1] {
			below++
		}
	}
	isHalf := !symmetric && !twoMode && min(above, below) == 0
	m.DefaultWay = record.OneWay
	if symmetric || twoMode || isHalf {
		m.DefaultWay = record.BothWays
	}
	if isHalf && m.Options.Direction == "" {
		m.Warn("only one half of the matrix is filled, so it is read as undirected; set `direction` (--direction) to confirm or correct that")
	}

	halve := symmetric && cmp.Or(m.Options.Direction, record.Undirected) == record.Undirected
	weighted := m.IsWeight("weight") && !binary
	for _, at := range slices.SortedFunc(maps.Keys(m.entries), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		if halve && at[0] > at[1] {
			continue
		}
		var weight []byte
		if weighted {
			weight = strconv.AppendFloat(nil, m.entries[at], 'g', -1, 64)
		}
		if err := m.AddEdge([]byte(rowNames[at[0]]), []byte(columnNames[at[1]]), weight, record.Undeclared); err != nil {
			return err
		}
	}
	return nil
}

// NumbersUpTo returns the names 1 to n, each after the prefix.
func NumbersUpTo(n int, prefix string) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}
