package config

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// With returns the scenario with other numbers at some paths of its spec, or says why those make no valid spec. The result shares
// the graph, unless a path changes that. It is safe for concurrent use.
func (s *Scenario) With(numbers map[string]float64) (*Scenario, error) {
	changed, _, err := s.reread(numbers)
	return changed, err
}

// IsCount reports whether a path of the spec takes only whole numbers.
func (s *Scenario) IsCount(path string) bool {
	_, items, _ := s.reread(map[string]float64{path: 1}) // a path is read as what it is, even if the number does not suit it
	return items[path].isCount
}

// reread also returns the values that it has put at the paths.
func (s *Scenario) reread(numbers map[string]float64) (_ *Scenario, items map[string]*value, _ error) {
	origin := newOrigin("")
	l := s.loader.fork(origin)
	spec := l.copyOf(s.source, origin, s.loader)

	items = map[string]*value{}
	for _, path := range slices.Sorted(maps.Keys(numbers)) {
		text := strconv.FormatFloat(numbers[path], 'g', -1, 64)
		key := origin.at(path+" = "+text).beside("!!str", "", path)
		checkPaths([]*value{key})
		items[path] = key.beside("!!float", path, text).respelled()
		spec = spec.with(strings.Split(path, "."), items[path], key)
	}
	if err := spec.err(); err != nil {
		return nil, items, err
	}

	changed, err := l.readScenario(spec, s.Name, nil)
	if err != nil {
		return nil, items, err
	}
	if err := l.effects.check(); err != nil {
		return nil, items, err
	}
	return changed, items, nil
}

// fork returns a loader for a new reading. It knows the networks of this one, and changes nothing of it.
func (l *loader) fork(origin *value) *loader {
	e := *l.Experiment
	e.Networks, e.inputs = slices.Clip(e.Networks), slices.Clip(e.inputs)

	forked := *l
	forked.Experiment, forked.design, forked.cache = &e, nil, new(graphCache)
	forked.networks, forked.resolved = maps.Clone(l.networks), map[*value]Input{}
	forked.effects = effects{heeded: maps.Clone(l.effects.heeded), first: slices.Clip(l.effects.first)}
	forked.readings = forked.copyOf(l.readings, origin, l)
	return &forked
}

// copyOf takes a value of another loader's reading into that of origin, with the files that it has been found to name.
func (l *loader) copyOf(v, origin *value, other *loader) *value {
	if v == nil {
		return nil
	}
	copied := *v
	copied.fault, copied.keys, copied.items = origin.fault, nil, nil
	for _, key := range v.keys {
		copied.keys = append(copied.keys, l.copyOf(key, origin, other))
	}
	for _, item := range v.items {
		copied.items = append(copied.items, l.copyOf(item, origin, other))
	}
	if input, isFile := other.resolved[v]; isFile {
		l.resolved[&copied] = input
	}
	return &copied
}
