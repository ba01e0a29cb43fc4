package graphio

import (
	"fmt"
	"strconv"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// maxDeclared bounds the nodes that a file can call into being with a mere count.
const maxDeclared = 20_000_000

// numbered serves the formats that state a number of nodes, and call them 1 to that number.
type numbered struct {
	*builder
	count int
}

func (n *numbered) declare(field []byte) (err error) {
	n.count, err = strconv.Atoi(string(field))
	if err != nil || n.count < 0 {
		return fmt.Errorf("%q is not a number of nodes; correct the line", problem.Clip(string(field)))
	} else if n.count > maxDeclared {
		return fmt.Errorf("the file declares %d nodes, and the limit for this format is %d; save it as an edge list", n.count, maxDeclared)
	}
	return nil
}

// name checks a node's number and returns it without padding.
func (n *numbered) name(field []byte) ([]byte, error) {
	v, err := strconv.Atoi(string(field))
	if err != nil || v < 1 || v > n.count {
		return nil, fmt.Errorf("%q is not a node's number from 1 to %d; correct it or the count at the top", problem.Clip(string(field)), n.count)
	}
	for field[0] == '0' || field[0] == '+' {
		field = field[1:]
	}
	return field, nil
}

func (n *numbered) edge(from, to, weight []byte, w way) (err error) {
	from, err = n.name(from)
	if err != nil {
		return err
	}
	to, err = n.name(to)
	if err != nil {
		return err
	}
	return n.builder.edge(from, to, weight, w)
}

// finish adds the nodes that no line mentions.
func (n *numbered) finish() (err error) {
	var name []byte
	for v := 1; v <= n.count && err == nil; v++ {
		name = strconv.AppendInt(name[:0], int64(v), 10)
		_, err = n.names.intern(name)
	}
	return err
}
