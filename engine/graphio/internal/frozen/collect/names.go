package collect

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// Names numbers the names of nodes in the order in which they appear.
type Names struct {
	List   []string
	Index  map[string]int32
	direct []int32 // for names that are small plain integers, the usual case: the number plus one

	wholeNumbers bool // 12.0 is 12
}

const directBelow = 1 << 25

func plainInteger(name []byte) (value int, ok bool) {
	if len(name) == 0 || len(name) > 8 || (name[0] == '0' && len(name) > 1) {
		return 0, false
	}
	for _, c := range name {
		c -= '0'
		if c > 9 {
			return 0, false
		}
		value = value*10 + int(c)
	}
	return value, value < directBelow
}

// Find returns the number of a node that is known already.
func (n *Names) Find(name []byte) (int32, bool) {
	if n.wholeNumbers {
		name = lexical.WholeName(name)
	}
	if value, ok := plainInteger(name); ok {
		if value >= len(n.direct) {
			return 0, false
		}
		return n.direct[value] - 1, n.direct[value] > 0
	}
	v, ok := n.Index[string(name)]
	return v, ok
}

// Intern returns a node's number, and adds the node if it is new.
func (n *Names) Intern(name []byte) (int32, error) {
	if v, ok := n.Find(name); ok {
		return v, nil
	}
	switch {
	case len(name) == 0:
		return 0, fmt.Errorf("a node has no name; fill it in or remove the line")
	case len(name) > files.MaxNameBytes:
		return 0, fmt.Errorf("a node's name is longer than %d bytes; check the separator, or shorten the name", files.MaxNameBytes)
	case len(n.List) == graph.MaxNodes:
		return 0, errTooManyNodes
	}
	if n.wholeNumbers {
		name = lexical.WholeName(name)
	}
	v := int32(len(n.List))
	n.List = append(n.List, string(name))
	if value, ok := plainInteger(name); ok {
		n.direct = append(n.direct, make([]int32, max(0, value+1-len(n.direct)))...)
		n.direct[value] = v + 1
	} else {
		n.Index[n.List[v]] = v
	}
	return v, nil
}

var errTooManyNodes = fmt.Errorf("the network has more than the limit of %d nodes; take a part of it", graph.MaxNodes)

// order lists the nodes by name: numerically if all names are numbers.
func (n *Names) order() []int32 {
	order := make([]int32, 0, len(n.List))
	for _, v := range n.direct {
		if v > 0 {
			order = append(order, v-1)
		}
	}
	if len(n.Index) == 0 {
		return order
	}
	numeric := true
	for name, v := range n.Index {
		order, numeric = append(order, v), numeric && lexical.Decimal.MatchString(name)
	}
	values := make([]float64, len(n.List))
	for v := 0; numeric && v < len(values); v++ {
		values[v], _ = strconv.ParseFloat(n.List[v], 64)
	}
	slices.SortFunc(order, func(u, v int32) int {
		c := cmp.Compare(values[u], values[v])
		if c == 0 && numeric { // ids beyond 2^53 round to the same float
			a, _ := new(big.Rat).SetString(n.List[u])
			b, _ := new(big.Rat).SetString(n.List[v])
			c = a.Cmp(b)
		}
		if c != 0 {
			return c
		}
		return strings.Compare(n.List[u], n.List[v])
	})
	return order
}

// IsAmongFirst reports whether one of the first so many nodes has a name, perhaps with or without ".0".
func (n *Names) IsAmongFirst(count int, name string) bool {
	for _, spelling := range [][]byte{[]byte(name), lexical.WholeName([]byte(name)), []byte(name + ".0")} {
		if v, found := n.Find(spelling); found && int(v) < count {
			return true
		}
	}
	return false
}
