package collect

import (
	"fmt"
	"strconv"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// MaxDeclared bounds the nodes that a file can call into being with a mere count.
const MaxDeclared = 20_000_000

// Numbered serves the formats that state a number of nodes, and call them 1 to that number.
type Numbered struct {
	*Builder
	Count int
}

// Declare reads the number of nodes.
func (n *Numbered) Declare(field []byte) (err error) {
	n.Count, err = strconv.Atoi(string(field))
	if err != nil || n.Count < 0 {
		return fmt.Errorf("%q is not a number of nodes; correct the line", problem.Clip(string(field)))
	} else if n.Count > MaxDeclared {
		return fmt.Errorf("the file declares %d nodes, and the limit for this format is %d; save it as an edge list", n.Count, MaxDeclared)
	}
	return nil
}

// Name checks a node's number and returns it without padding.
func (n *Numbered) Name(field []byte) ([]byte, error) {
	v, err := strconv.Atoi(string(field))
	if err != nil || v < 1 || v > n.Count {
		return nil, fmt.Errorf("%q is not a node's number from 1 to %d; correct it or the count at the top", problem.Clip(string(field)), n.Count)
	}
	for field[0] == '0' || field[0] == '+' {
		field = field[1:]
	}
	return field, nil
}

// AddEdge adds an edge between two nodes that are given by their numbers.
func (n *Numbered) AddEdge(from, to, weight []byte, w record.Way) (err error) {
	from, err = n.Name(from)
	if err != nil {
		return err
	}
	to, err = n.Name(to)
	if err != nil {
		return err
	}
	return n.Builder.AddEdge(from, to, weight, w)
}

// Finish adds the nodes that no line mentions.
func (n *Numbered) Finish() (err error) {
	var name []byte
	for v := 1; v <= n.Count && err == nil; v++ {
		name = strconv.AppendInt(name[:0], int64(v), 10)
		_, err = n.Nodes.Intern(name)
	}
	return err
}
