package config

import (
	"slices"
	"strconv"
	"strings"
)

// maxVaried is how many columns the differences between explicit scenarios can give.
const maxVaried = 1000

// variation finds the paths in which a spec's explicit scenarios differ by a number. Those become columns, as swept paths do.
type variation struct {
	keys  []string // that some entry of scenarios sets
	swept []*value

	paths   []string // in the order in which they were met
	first   map[string]float64
	differs map[string]bool
	numbers []map[string]*value // of each scenario
}

// Numbers below these keys are names or remarks, and no parameters of a model.
var unvaried = []string{"name", "published", "plot_until", "nodes", "where", "values", "columns", "id", "sheet", "nodes_sheet", "matrix"}

// implied has the defaults that a stored spec does not spell out.
var implied = map[string]string{"noise": "0", "opinions": "2"}

func newVariation(entries []*value, swept []*value) *variation {
	v := &variation{swept: swept, first: map[string]float64{}, differs: map[string]bool{}}
	for _, key := range scenarioKeys {
		if slices.ContainsFunc(entries, func(entry *value) bool { return entry.get(key) != nil }) {
			v.keys = append(v.keys, key)
		}
	}
	return v
}

// add takes the whole spec of the next scenario.
func (v *variation) add(spec *value) {
	numbers := map[string]*value{}
	for _, key := range v.keys {
		item := spec.get(key)
		if text, has := implied[key]; has && item == nil {
			item = spec.beside("!!int", key, text)
		}
		if item != nil && item.isDefault && contactsIn(spec) != nil { // they have an end of their own
			continue
		}
		if item != nil && !slices.Contains(unvaried, key) {
			v.collect(key, item, numbers)
		}
	}
	v.numbers = append(v.numbers, numbers)
}

func (v *variation) collect(path string, item *value, numbers map[string]*value) {
	x, isNumber := item.number()
	isSwept := func(key *value) bool {
		_, inside := pathInside(path, key.text)
		return inside
	}
	if isNumber && !slices.ContainsFunc(v.swept, isSwept) {
		v.note(path, x)
		numbers[path] = item
	}

	if item.tag == "!!seq" {
		for i, part := range item.items {
			v.collect(path+"."+strconv.Itoa(i), part, numbers)
		}
	}
	for _, i := range item.storedOrder() {
		key := item.keys[i].text
		isSide := key == "columns" && item.items[i].isScalar() // of a lattice
		if !slices.Contains(unvaried, key) || isSide || strings.HasPrefix(path, "parameters") {
			v.collect(path+"."+key, item.items[i], numbers)
		}
	}
}

func (v *variation) note(path string, x float64) {
	first, isKnown := v.first[path]
	switch {
	case !isKnown:
		v.first[path] = x
		v.paths = append(v.paths, path)
	case x != first:
		v.differs[path] = true
	}
}

// describe gives the scenarios their columns. One that has no number at a path gets a null.
func (v *variation) describe(scenarios []*Scenario) {
	paths := slices.DeleteFunc(v.paths, func(path string) bool { return !v.differs[path] })
	if len(paths) == 0 {
		return
	}
	paths = paths[:min(len(paths), maxVaried)]
	for i, s := range scenarios {
		s.About.Varied = paths
		for _, path := range paths {
			if number := v.numbers[i][path]; number != nil {
				s.varied = append(s.varied, sweptValue{Path: path, Value: number.plain()})
			}
		}
	}
}
