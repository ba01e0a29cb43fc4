package readers

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// dl reads UCINET's DL. Nodes have their labels as names where the data use labels, and else their numbers.
type dl struct {
	*collect.Builder
	dlHeader
	matrix          *collect.Matrix
	inData          [2][]string // the labels that stand in a matrix, for its rows and columns
	row, column     int         // of the matrix's next entry
	chosen, current int         // among the file's networks, from 0
}

func readDL(b *collect.Builder, in *bufio.Reader) error {
	d, text := &dl{Builder: b, matrix: b.NewMatrix()}, files.Lines{In: in}
	begun := false
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		var err error
		data := string(line)
		if !begun {
			begun, data, err = d.readLine(data)
			if begun && err == nil {
				d.chosen, err = d.chooseMatrix(b.Options.Matrix)
			}
		}
		if words := dlWords(data); err == nil && len(words) > 0 {
			err = d.readData(words)
		}
		if err != nil {
			return files.AtLine(text.Number, err)
		}
	}
	switch {
	case text.Err != nil:
		return text.Err
	case !begun:
		return errors.New("the line \"data:\" is missing; put it above the data")
	case d.current < d.chosen:
		return fmt.Errorf("the file ends before network %d; download it again, or end each list with a line \"!\"", d.chosen+1)
	case d.isList() && d.matrices > 1 && d.current == 0:
		return errors.New("nothing shows where the first network ends; put a line \"!\" after each")
	case d.isList():
		return d.addListedNodes()
	}
	return d.finishMatrix()
}

func (d *dl) isList() bool { return strings.Contains(d.format, "list") }

func (d *dl) prefix(side int) string {
	if !d.twoMode {
		return ""
	}
	return []string{"left-", "right-"}[side]
}

func (d *dl) readData(words []string) error {
	if words[0] == "!" { // the end of a network
		if d.isList() && d.matrices > 1 {
			d.current++
		}
		return nil
	}
	if !d.isList() {
		for _, word := range words {
			if err := d.readEntry(word); err != nil {
				return err
			}
		}
		return nil
	}

	from, err := d.node(0, words[0])
	if err != nil {
		return err
	}
	var weight []byte
	targets := words[1:]
	if strings.HasPrefix(d.format, "edgelist") && len(words) > 2 {
		if len(words) > 3 {
			return errors.New("the line has more than two nodes and a weight; put quotes around a label with a space")
		}
		targets = words[1:2]
		if d.IsWeight("weight") {
			weight = []byte(words[2])
		}
	}
	for _, word := range targets {
		to, err := d.node(1, word)
		if err == nil && d.current == d.chosen {
			err = d.AddEdge(from, to, weight, record.Undeclared)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// node adds the node that a word in a list stands for, and returns its name.
func (d *dl) node(side int, word string) (name []byte, err error) {
	name = []byte(word)
	if !d.embedded[side] {
		name, err = (&collect.Numbered{Count: []int{d.rows, d.columns}[side]}).Name(name)
		if err != nil {
			return nil, err
		}
	}
	name = append([]byte(d.prefix(side)), name...)
	return name, d.AddNodes(name)
}

// addListedNodes adds the nodes that the header counts or lists, with their labels.
func (d *dl) addListedNodes() error {
	declared := d.rows
	if d.twoMode {
		declared += d.columns
	}
	for side, count := range []int{d.rows, d.columns} {
		names := d.labels[side]
		if !d.embedded[side] {
			names = collect.NumbersUpTo(count, "")
		}
		for i, name := range names {
			v, err := d.Nodes.Intern([]byte(d.prefix(side) + name))
			if err == nil {
				err = d.SetAttribute(v, "label", lexical.Cell(d.labels[side], i+1))
			}
			if err != nil {
				return err
			}
		}
	}
	switch found := len(d.Nodes.List); {
	case found > declared:
		return fmt.Errorf("the file declares %d nodes and names %d; correct the count, or the spelling of a label", declared, found)
	case found < declared:
		d.Warn("the file declares %d nodes and names only %d; the others have no edges, and are left out", declared, found)
	}
	return nil
}

// isStored reports whether the data have an entry for a cell of the matrix.
func (d *dl) isStored(row, column int) bool {
	switch {
	case row == column && !d.twoMode:
		return !d.noDiagonal
	case d.format == "upperhalf":
		return column > row
	case d.format == "lowerhalf":
		return column < row
	}
	return true
}

// advance moves to the next cell that has an entry. It stops at the start of a row whose label is still to come.
func (d *dl) advance() {
	for d.row < d.rows && !d.needsRowLabel() && (d.column == d.columns || !d.isStored(d.row, d.column)) {
		d.column++
		if d.column >= d.columns {
			d.row, d.column = d.row+1, 0
		}
	}
}

func (d *dl) needsRowLabel() bool { return d.embedded[0] && len(d.inData[0]) == d.row }

// readEntry takes the next word of a matrix, whose rows may run over several lines.
func (d *dl) readEntry(word string) error {
	d.advance()
	if d.row == d.rows && d.current < d.chosen {
		d.current++
		d.row, d.column, d.inData = 0, 0, [2][]string{}
		d.advance()
	}
	if d.row == d.rows && d.chosen+1 < d.matrices {
		return nil // it belongs to a later matrix
	}
	if d.embedded[1] && len(d.inData[1]) < d.columns {
		d.inData[1] = append(d.inData[1], word)
		return nil
	}
	switch {
	case d.row == d.rows:
		return fmt.Errorf("the matrix is complete before %q; correct the number of nodes", problem.Clip(word))
	case d.needsRowLabel():
		d.inData[0] = append(d.inData[0], word)
		return nil
	}

	row, column := d.row, d.column
	d.column++
	if d.current < d.chosen {
		return nil
	}
	err := d.matrix.Set(row, column, []byte(word), row == column && !d.twoMode)
	if err == nil && d.format != "fullmatrix" {
		err = d.matrix.Set(column, row, []byte(word), row == column)
	}
	return err
}

func (d *dl) finishMatrix() error {
	d.advance()
	if d.row < d.rows {
		return fmt.Errorf("the matrix ends in row %d of %d; download the file again, or correct the number of nodes", d.row+1, d.rows)
	}
	if !d.twoMode && d.embedded[0] != d.embedded[1] {
		labels := slices.Concat(d.inData[0], d.inData[1])
		d.inData, d.embedded = [2][]string{labels, labels}, [3]bool{true, true}
	}
	if !d.twoMode && !slices.Equal(d.inData[0], d.inData[1]) {
		return errors.New("the matrix's rows and columns have different labels; put them in one order, or give NR and NC for a two-mode network")
	}

	var names [2][]string
	for side, count := range []int{d.rows, d.columns} {
		names[side] = collect.NumbersUpTo(count, d.prefix(side))
		for i, label := range d.inData[side] {
			names[side][i] = d.prefix(side) + label
		}
	}
	if err := d.matrix.Finish(names[0], names[1], d.twoMode); err != nil {
		return err
	}
	return d.addListedNodes()
}
