package graphio

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
)

// names numbers the names of nodes in the order in which they appear.
type names struct {
	list   []string
	index  map[string]int32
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

func (n *names) find(name []byte) (int32, bool) {
	if n.wholeNumbers {
		name = wholeName(name)
	}
	if value, ok := plainInteger(name); ok {
		if value >= len(n.direct) {
			return 0, false
		}
		return n.direct[value] - 1, n.direct[value] > 0
	}
	v, ok := n.index[string(name)]
	return v, ok
}

func (n *names) intern(name []byte) (int32, error) {
	if v, ok := n.find(name); ok {
		return v, nil
	}
	switch {
	case len(name) == 0:
		return 0, fmt.Errorf("a node has no name; fill it in or remove the line")
	case len(name) > maxNameBytes:
		return 0, fmt.Errorf("a node's name is longer than %d bytes; check the separator, or shorten the name", maxNameBytes)
	case len(n.list) == graph.MaxNodes:
		return 0, errTooManyNodes
	}
	if n.wholeNumbers {
		name = wholeName(name)
	}
	v := int32(len(n.list))
	n.list = append(n.list, string(name))
	if value, ok := plainInteger(name); ok {
		n.direct = append(n.direct, make([]int32, max(0, value+1-len(n.direct)))...)
		n.direct[value] = v + 1
	} else {
		n.index[n.list[v]] = v
	}
	return v, nil
}

var (
	errTooManyNodes = fmt.Errorf("the network has more than the limit of %d nodes; take a part of it", graph.MaxNodes)
	decimal         = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)
)

// order lists the nodes by name: numerically if all names are numbers.
func (n *names) order() []int32 {
	order := make([]int32, 0, len(n.list))
	for _, v := range n.direct {
		if v > 0 {
			order = append(order, v-1)
		}
	}
	if len(n.index) == 0 {
		return order
	}
	numeric := true
	for name, v := range n.index {
		order, numeric = append(order, v), numeric && decimal.MatchString(name)
	}
	values := make([]float64, len(n.list))
	for v := 0; numeric && v < len(values); v++ {
		values[v], _ = strconv.ParseFloat(n.list[v], 64)
	}
	slices.SortFunc(order, func(u, v int32) int {
		c := cmp.Compare(values[u], values[v])
		if c == 0 && numeric { // ids beyond 2^53 round to the same float
			a, _ := new(big.Rat).SetString(n.list[u])
			b, _ := new(big.Rat).SetString(n.list[v])
			c = a.Cmp(b)
		}
		if c != 0 {
			return c
		}
		return strings.Compare(n.list[u], n.list[v])
	})
	return order
}
