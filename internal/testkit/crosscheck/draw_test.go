package crosscheck_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// study is a spec that Zealot accepts, with its files and the way in which the test uses it.
type study struct {
	spec   object
	dir    string
	design []string // its paths
	grows  bool     // it is run in two stages
	step   float64  // of the queries over time; 0 for the default
	late   bool     // the queries get a window of their own
}

// drawer makes the random choices of one study.
type drawer struct {
	*rand.Rand
	dir   string
	files int

	opinions      int
	hasAttributes bool // every node has those of nodeTable
}

func (d *drawer) chance(p float64) bool  { return d.Float64() < p }
func (d *drawer) between(a, b int) int   { return a + d.IntN(b-a+1) }
func (d *drawer) oneOf(items ...any) any { return items[d.IntN(len(items))] }

// maybe sets a key with the chance p, to one of the values.
func (d *drawer) maybe(p float64, fields object, key string, values ...any) {
	if d.chance(p) {
		fields[key] = d.oneOf(values...)
	}
}

// drawStudy draws until Zealot accepts the spec. Many are refused, as their keys are drawn with little regard for each other. Every
// fourth has continuous opinions, and every third contacts.
func drawStudy(t *testing.T, seed int) *study {
	d := &drawer{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), dir: t.TempDir()}
	draw := d.spec
	if seed%4 == 3 {
		draw = d.continuousSpec
	}
	if plain := draw; seed%3 == 1 {
		draw = func() object { return d.withContacts(plain()) }
	}
	for {
		s := &study{spec: draw(), dir: d.dir, step: d.oneOf(0.0, 0.5, 0.5, 1.0, 1.0, 1.5).(float64), late: d.chance(0.2)}
		if d.chance(0.15) {
			s.spec["design"], s.design = d.design(s.spec)
		}
		s.grows = d.chance(0.1) && s.spec["format_version"] != 1

		e, err := s.load(s.spec)
		if err == nil {
			err = checkDraws(e)
		}
		if err == nil {
			return s
		}
		if !problem.Is(err) {
			t.Fatalf("%s fails, and blames no input: %v", encode(s.spec), err)
		}
	}
}

// checkDraws finds what only a later run would: that a named node is a zealot already on that run's own graph.
func checkDraws(e *config.Experiment) error {
	for _, s := range e.Scenarios {
		runs := s.Runs
		if !math.IsNaN(s.Phi) {
			runs = sampleRuns
		}
		for run := 1; s.Network.Redrawn && run < runs; run++ {
			_, err := s.ModelOf(run)
			if s.About.Continuous != nil {
				_, err = s.ContinuousModelOf(run)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *drawer) spec() object {
	d.hasAttributes = d.chance(0.6)
	spec := d.model()
	spec["runs"] = d.between(2, 5)

	d.maybe(0.1, spec, "name", "drawn")
	d.maybe(0.1, spec, "title", "Polls 📊 and/or people")
	d.maybe(0.1, spec, "authors", list{"{Our lab}"})
	d.maybe(0.1, spec, "license", "CC0-1.0")
	d.maybe(0.05, spec, "arrow", true)
	d.maybe(0.3, spec, "paired", true)
	d.maybe(0.08, spec, "format_version", 1, 2)
	d.maybe(0.08, spec, "engine", 1, 2)

	if d.chance(0.3) {
		spec["scenarios"] = list{object{"name": "first"}, d.variant(spec)}
	}
	if d.chance(0.35) {
		spec["sweep"] = d.sweep(spec)
	}
	return spec
}

// variant returns a scenario that takes some keys from another model.
func (d *drawer) variant(base object) object {
	other, scenario := d.model(), object{"name": "second"}
	other["runs"] = d.between(1, 4)
	whole := d.chance(0.5)
	for _, key := range slices.Sorted(maps.Keys(other)) {
		if whole || d.chance(0.3) {
			scenario[key] = other[key]
		}
	}
	if base["rate"] != nil && scenario["rule"] != nil && scenario["rule"] != "rate" {
		delete(scenario, "rule")
	}
	return scenario
}

func (d *drawer) sweep(spec object) sweep {
	axes := sweep{
		{"noise", list{0, 0.1}},
		{"seed", object{"from": 1, "to": 3, "step": 2}},
		{"graph", list{object{"model": "complete", "n": 9}, object{"model": "barabasi_albert", "n": 8, "m": 2}}},
		{"graph.n", list{10, 12}},
		{"initial", list{"random", object{"opinion": 0}}},
	}
	if spec["zealots"] != nil {
		axes = append(axes, axis{"zealots.0.count", list{1, 2}}, axis{"zealots.0.opinion", list{0, 1}})
	}
	if zealots, _ := spec["zealots"].(list); len(zealots) > 1 {
		axes = append(axes, axis{"zealots.0.stubbornness, zealots.1.stubbornness", list{0.5, 1}})
	}
	if spec["interventions"] != nil {
		axes = append(axes, axis{"interventions.0.at", list{0.5, 1}})
	}
	if spec["parameters"] != nil {
		axes = append(axes, axis{"parameters.gain", list{0.5, 2}})
	}
	if spec["rewiring"] != nil {
		axes = append(axes, axis{"rewiring.p", list{0, 0.5}})
	}
	d.Shuffle(len(axes), func(i, j int) { axes[i], axes[j] = axes[j], axes[i] })
	axes = axes[:d.between(1, 2)]
	if spec["engine"] != nil || spec["format_version"] == 1 { // a released engine needs the wider path first
		slices.SortFunc(axes, func(a, b axis) int { return len(a.path) - len(b.path) })
	}
	return axes
}

// model draws the keys that a scenario may set.
func (d *drawer) model() object {
	d.opinions = d.oneOf(2, 2, 2, 3, 4).(int)
	m := object{"graph": d.graph(), "opinions": d.opinions}
	d.maybe(0.7, m, "seed", d.between(1, 1000))
	d.maybe(0.25, m, "noise", 0.05, 0.3)
	d.maybe(0.1, m, "published", object{"error_pct": 1.5, "sd_pct": 0.5})
	d.maybe(0.1, m, "plot_until", 3)
	d.maybe(0.5, m, "initial", d.initial())
	d.maybe(0.8, m, "zealots", d.several(3, d.group))
	d.maybe(0.55, m, "interventions", d.several(2, d.intervention))
	d.maybe(0.4, m, "record", d.record())

	d.addRule(m)
	d.addTimes(m)
	return m
}

func (d *drawer) several(most int, draw func() object) (items list) {
	for range d.between(1, most) {
		items = append(items, draw())
	}
	return items
}

func (d *drawer) addRule(m object) {
	m["rule"] = d.oneOf("voter", "voter", "voter", "voter", "q_voter", "majority", "rate")
	switch m["rule"] {
	case "voter":
		d.maybe(0.3, m, "update", "node", "link", "invasion")
		d.maybe(0.25, m, "rewiring", object{"p": d.oneOf(0, 0.3, 0.7, 1), "to": d.oneOf("same", "random")})
	case "q_voter":
		d.maybe(0.7, m, "q", 1, 2, 3)
	case "majority":
		d.maybe(0.7, m, "ties", "keep", "random")
	case "rate":
		m["parameters"] = object{"gain": 1.5}
		m["rate"] = d.oneOf("gain * share", "to == 1 ? gain * share : 0.5", "gain * (not (share < 0.5))", "gain * heard / (1 + total)")
		d.maybe(0.5, m, "rate", "gain * share / (1 + age)", "age < 1 ? 0 : gain * overall[to]", "gain * shares[1] + (1 + sin(t)) / (1 + degree)")
		if d.hasAttributes {
			d.maybe(0.3, m, "rate", "gain * node.pace * share")
		}
	}
	if d.hasAttributes {
		d.maybe(0.25, m, "activity", object{"attribute": d.oneOf("pace", "pace", "rank")})
	}
}

func (d *drawer) addTimes(m object) {
	end := d.oneOf(4.0, 6.0, 7.3).(float64)
	m["until"] = end
	if d.chance(0.2) {
		m["until"], m["limit"] = "consensus", d.oneOf(end, 40)
	}
	d.maybe(0.6, m, "window", list{0, 4}, list{1, 3.5}, list{3, 4}, list{2.5, end})
}

func (d *drawer) initial() any {
	forms := list{"random", object{"opinion": d.IntN(d.opinions)}, object{"n1": d.between(2, 5)}, object{"share": 0.4}}
	if d.hasAttributes {
		forms = append(forms, object{"attribute": "camp", "values": object{"left": 0, "right": d.opinions - 1}})
	}
	return d.oneOf(forms...)
}

func (d *drawer) group() object {
	g := object{"opinion": d.IntN(d.opinions)}
	d.maybe(0.2, g, "stubbornness", 0, 0.5, 1)
	switch d.IntN(5) {
	case 0:
		g["nodes"] = list{d.between(1, 5)}
	case 1:
		g["share"] = 0.15
		d.addPlace(g)
	default:
		g["count"] = d.between(1, 2)
		d.addPlace(g)
	}
	return g
}

func (d *drawer) addPlace(fields object) {
	d.maybe(0.6, fields, "place", "random", "highest_degree", "lowest_degree", "pagerank", "optimal")
	if d.hasAttributes {
		d.maybe(0.1, fields, "place", object{"highest": "rank"})
		d.maybe(0.2, fields, "where", object{"camp": "left"}, object{"camp": list{"left", "right"}}, object{"pace": list{1, 2}})
	}
}

func (d *drawer) intervention() object {
	in := object{"at": d.oneOf(0, 1, 1.25, 2, 3)}
	d.maybe(0.5, in, "opinion", d.IntN(d.opinions))
	d.maybe(0.2, in, "stubbornness", 0, 0.5)
	d.maybe(0.2, in, "backfire", 0.4)
	d.maybe(0.15, in, "max", 1, 2)
	d.maybe(0.25, in, "until", 3.5, 4)
	d.maybe(0.6, in, "mode", "convert", "add", "add")

	switch {
	case d.chance(0.25):
		in["target"] = d.oneOf(0.4, 0.6)
	case in["mode"] != "add" && d.chance(0.2):
		in["nodes"] = list{d.between(1, 6)}
		return in
	default:
		in["count"] = d.between(1, 3)
	}
	if in["mode"] != "add" {
		d.addPlace(in)
	}
	return in
}

func (d *drawer) record() object {
	r := object{"every": d.oneOf(0.25, 0.5)}
	d.maybe(0.9, r, "events", 0, 1, 2, "all")
	d.maybe(0.5, r, "active_links", true)
	if d.hasAttributes {
		d.maybe(0.5, r, "attribute", "camp")
	}
	return r
}

func (d *drawer) graph() object {
	n := d.between(7, 12)
	if d.chance(0.3) {
		return d.networkFile(n)
	}

	g := d.oneOf(
		object{"model": "complete", "n": n},
		object{"model": "complete", "n": n},
		object{"model": "erdos_renyi", "n": n, "p": d.oneOf(0.2, 0.5), "directed": d.chance(0.4)},
		object{"model": "erdos_renyi", "n": n, "mean_degree": 3},
		object{"model": "watts_strogatz", "n": n, "k": 4, "rewire": 0.2},
		object{"model": "barabasi_albert", "n": n, "m": d.between(1, 2)},
		object{"model": "random_regular", "n": n, "k": 4},
		object{"model": "power_law", "n": n, "exponent": 2.5, "min_degree": 2, "max_degree": 5},
		object{"model": "lattice", "rows": 1, "columns": n, "periodic": d.chance(0.5)},
		object{"model": "stochastic_block", "sizes": list{4, n - 4}, "p_in": 0.8, "p_out": d.oneOf(0, 0.15)},
	).(object)
	d.maybe(0.4, g, "connected", false)
	d.maybe(0.2, g, "component", "all", "largest")
	d.maybe(0.25, g, "redraw", true)
	d.addAttributes(g, 0, n)
	return g
}

// addAttributes gives n nodes, from the first on, those of a node table, or draws them. It may add edges too.
func (d *drawer) addAttributes(g object, first, n int) {
	if d.chance(0.15) {
		d.addExtra(g)
	}
	switch {
	case !d.hasAttributes:
	case d.chance(0.6):
		d.addNodeTable(g, first, n)
	default:
		g["attributes"] = object{
			"camp": object{"shares": object{"left": 0.4, "right": 0.6}},
			"pace": d.oneOf(object{"uniform": list{0.5, 2}}, object{"lognormal": list{0, 0.4}}, object{"pareto": list{4, 0.5}}),
			"rank": d.oneOf(object{"beta": list{8, 2}}, object{"normal": list{2, 0.2}}),
		}
		d.maybe(0.4, g, "redraw", true)
	}
}

// fileName returns a name that no other file of the study has.
func (d *drawer) fileName(extension string) string {
	d.files++
	return fmt.Sprint("file", d.files, ".", extension)
}
