package config

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

const maxDrawnAttributes = 100

// drawnAttribute is an entry of a graph's key attributes.
type drawnAttribute struct {
	name         string
	line         string
	description  string // of its distribution; it is part of the graph's id, and so never changes
	distribution graph.Distribution
	isNumber     bool
}

// drawnAttributes is all those entries, and is empty without the key.
type drawnAttributes []drawnAttribute

func (l *loader) readDrawnAttributes(v *value) (all drawnAttributes) {
	if v == nil || v.tag == "!!null" {
		return nil
	}
	l.needRoom(v, capability.DrawnAttributes)
	if v.tag != "!!map" {
		v.expected("a mapping from names to distributions, as in {theta: {uniform: [0.2, 0.6]}}")
	}
	if len(v.keys) > maxDrawnAttributes {
		v.fail("there are more than the limit of %d drawn attributes; give the others in a table, as graph.nodes", maxDrawnAttributes)
	}

	for _, i := range v.storedOrder() {
		a := drawnAttribute{name: v.keys[i].text, line: v.keys[i].line, isNumber: v.items[i].get("shares") == nil}
		if a.name == "" {
			v.keys[i].fail("an attribute has no name; give it one")
		}
		a.distribution, a.description = readDistribution(v.items[i])
		all = append(all, a)
	}
	return all
}

// argument is one of the two numbers of a distribution. Its range keeps every draw finite.
type argument struct {
	name        string
	least, most float64
}

var distributions = map[string]struct {
	arguments [2]argument
	make      func(a, b float64) graph.Distribution
}{
	"uniform":   {[2]argument{{"lowest value", -1e15, 1e15}, {"highest value", -1e15, 1e15}}, graph.Uniform},
	"normal":    {[2]argument{{"mean", -1e15, 1e15}, {"standard deviation", 0, 1e15}}, graph.Normal},
	"lognormal": {[2]argument{{"logarithm's mean", -100, 100}, {"logarithm's standard deviation", 0, 50}}, graph.Lognormal},
	"beta":      {[2]argument{{"first shape", 0.001, 1e9}, {"second shape", 0.001, 1e9}}, graph.Beta},
	"pareto":    {[2]argument{{"shape", 0.1, 1e9}, {"least value", 1e-15, 1e15}}, graph.Pareto},
}

func readDistribution(v *value) (_ graph.Distribution, description string) {
	kinds := []string{"uniform", "normal", "lognormal", "beta", "pareto", "shares"}
	kind := v.only(kinds...).oneOf(kinds...)
	if kind == "" {
		return graph.Distribution{}, ""
	}
	given := v.get(kind)
	if kind == "shares" {
		return readShares(given)
	}

	items := given.items
	if kind == "pareto" && given.isScalar() {
		items = []*value{given}
	}
	if kind == "pareto" && len(items) == 1 {
		items = append(slices.Clip(items), given.beside("!!int", "", "1"))
	}
	d := distributions[kind]
	if given.tag == "!!map" || len(items) != 2 {
		given.fail("%s needs a list of two numbers; give its %s and its %s", kind, d.arguments[0].name, d.arguments[1].name)
		return graph.Distribution{}, ""
	}

	var numbers [2]float64
	for i, a := range d.arguments {
		named := *items[i]
		named.name = "the " + a.name + " of " + v.name
		numbers[i] = named.float(0, a.least, a.most)
	}
	if kind == "uniform" && numbers[0] > numbers[1] {
		given.fail("%s runs from %g down to %g; put the lowest value first", v.name, numbers[0], numbers[1])
	}
	return d.make(numbers[0], numbers[1]), fmt.Sprint(kind, numbers)
}

func readShares(v *value) (_ graph.Distribution, description string) {
	if v.tag != "!!map" {
		v.expected("a mapping from values to their shares, as in {left: 0.4, right: 0.6}")
	}
	var values []string
	var shares []float64
	sum := 0.0
	for _, i := range v.storedOrder() {
		if v.keys[i].text == "" {
			v.keys[i].fail("a share has no value to stand for; give it a name")
		}
		share := v.items[i].float(0, 0, 1)
		values = append(values, v.keys[i].text)
		shares = append(shares, share)
		sum += share
	}
	const slack = 0.0101 // lets three thirds be written as 0.33
	if math.Abs(sum-1) > slack {
		v.fail("the shares add up to %.6g; make them add up to 1", sum)
	}
	return graph.Shares(values, shares), fmt.Sprintf("shares%q%v", values, shares)
}

// key is the attributes' part of the graph's key.
func (all drawnAttributes) key(seed int64) string {
	if all == nil {
		return ""
	}
	key := fmt.Sprintf(" attributes seed=%d", seed)
	for _, a := range all {
		key += fmt.Sprintf(" %q=%s", a.name, a.description)
	}
	return key
}

func (all drawnAttributes) numbers() (names []string) {
	for _, a := range all {
		if a.isNumber {
			names = append(names, a.name)
		}
	}
	return names
}

// addTo refuses a name that the nodes have already, in any letter case, as a spec could not tell the two apart.
func (all drawnAttributes) addTo(g *graph.Graph, seed int64) (*graph.Graph, error) {
	for _, a := range all {
		isNamesake := func(other graph.Attribute) bool { return strings.EqualFold(other.Key, a.name) }
		for v := range g.Len() {
			if slices.ContainsFunc(g.Attributes(v), isNamesake) {
				return nil, problem.New("%s: the nodes have an attribute %q already; draw this one under another name", a.line, problem.Clip(a.name))
			}
		}
		g = g.WithDrawn(a.name, a.distribution, seed)
	}
	return g, nil
}
