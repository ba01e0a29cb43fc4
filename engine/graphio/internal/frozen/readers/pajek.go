package readers

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

type pajek struct {
	collect.Numbered
	section   string
	row       int // of a *Matrix section
	firstMode int // in a two-mode network, the nodes of the first kind
	relations map[string]bool
}

// Pajek reads a .net file.
func Pajek(b *collect.Builder, in *bufio.Reader) error {
	b.Summary.Format, b.DefaultWay = record.PajekFormat, record.BothWays
	p, r := pajek{Numbered: collect.Numbered{Builder: b, Count: -1}, relations: map[string]bool{}}, &files.Rows{Lines: files.Lines{In: in}, Separator: ' '}
	for r.Scan() {
		if err := p.readLine(r.Fields); err != nil {
			return files.AtLine(r.Number, err)
		}
	}
	if r.Err != nil {
		return r.Err
	}
	if err := p.checkRows(); err != nil {
		return err
	}
	if len(p.relations) > 1 && !b.Reading.FirstRelease {
		b.Warn("the file has several relations, which are read as one network; remove those that you do not want")
	}
	return p.Finish()
}

func (p *pajek) readLine(fields [][]byte) error {
	if first := fields[0]; len(first) > 0 && first[0] == '*' {
		return p.startSection(strings.ToLower(string(first[1:])), fields[1:])
	}
	isTie := strings.HasPrefix(p.section, "arcs") || strings.HasPrefix(p.section, "edges")
	if relation, ok := bytes.CutSuffix(fields[0], []byte(":")); ok && isTie && len(fields) > 1 {
		p.noteRelation(relation)
		fields = fields[1:]
	}
	w := record.BothWays
	if strings.HasPrefix(p.section, "arcs") {
		w = record.OneWay
	}
	switch p.section {
	case "vertices":
		name, err := p.Name(fields[0])
		if err != nil || len(fields) < 2 {
			return err
		}
		v, err := p.Nodes.Intern(name)
		if err != nil {
			return err
		}
		return p.SetAttribute(v, "label", string(fields[1]))
	case "arcs", "edges":
		if len(fields) < 2 {
			return errors.New("an edge needs two nodes; complete the line or remove it")
		}
		var weight []byte
		// A word in the weight's place starts the drawing options, as in "1 2 c Blue".
		if len(fields) > 2 && (len(fields) == 3 || lexical.IsNumber(string(fields[2])) || lexical.Fold(string(fields[2])) == "nan") && p.IsWeight("weight") {
			weight = append([]byte{}, fields[2]...)
		}
		return p.AddEdge(fields[0], fields[1], weight, w)
	case "arcslist", "edgeslist":
		for _, to := range fields[1:] {
			if err := p.AddEdge(fields[0], to, nil, w); err != nil {
				return err
			}
		}
	case "matrix":
		return p.readMatrixRow(fields)
	}
	return nil
}

func (p *pajek) readMatrixRow(fields [][]byte) error {
	p.row++
	if p.row == 1 && len(fields) == p.Count {
		p.firstMode = 0 // the matrix is written out in full
	}
	w := record.OneWay
	if p.firstMode > 0 {
		w = record.BothWays
	}
	if columns := p.Count - p.firstMode; len(fields) != columns {
		return fmt.Errorf("the matrix row has %d entries for %d nodes; put each row on one line", len(fields), columns)
	}
	for i, weight := range fields {
		if value, err := collect.ParseWeight(weight); err != nil {
			return err
		} else if value > 0 {
			if err := p.AddEdge(fmt.Append(nil, p.row), fmt.Append(nil, p.firstMode+i+1), weight, w); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *pajek) startSection(name string, arguments [][]byte) error {
	if err := p.checkRows(); err != nil {
		return err
	}
	if relation, ok := bytes.CutPrefix(lexical.Cell(arguments, 1), []byte(":")); ok {
		p.noteRelation(relation)
	}
	switch name {
	case "network":
		if p.Count >= 0 {
			return errors.New("a second network starts here; save the one that you want in a file of its own")
		}
	case "vertices":
		if p.Count >= 0 { // that of a partition or a vector, in a project file
			p.section = ""
			return nil
		}
		if len(arguments) > 0 {
			p.section = name
			p.firstMode, _ = strconv.Atoi(string(lexical.Cell(arguments, 2)))
			p.firstMode = max(p.firstMode, 0)
			return p.Declare(arguments[0])
		}
		fallthrough
	case "arcs", "edges", "arcslist", "edgeslist", "matrix":
		if p.Count < 0 {
			return errors.New("the number of nodes is missing; start the file with a line such as \"*Vertices 34\"")
		}
	case "partition", "vector", "permutation", "cluster", "description":
	default:
		return fmt.Errorf("*%s is not a section of a Pajek network; use *Vertices, *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix",
			problem.Clip(name))
	}
	p.section, p.row = name, 0
	return nil
}

func (p *pajek) noteRelation(number []byte) {
	if len(p.relations) < 2 {
		p.relations[string(number)] = true
	}
}

// checkRows is for the end of a section.
func (p *pajek) checkRows() error {
	if rows := cmp.Or(p.firstMode, p.Count); p.section == "matrix" && p.row != rows && !p.Reading.FirstRelease {
		return fmt.Errorf("the matrix has %d rows for %d nodes; download the file again, or complete it", p.row, rows)
	}
	return nil
}
