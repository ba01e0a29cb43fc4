package config

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// networkFile is a graph that is read from a file, and perhaps a table of nodes.
type networkFile struct {
	file, nodes Input
	options     graphio.Options
	timing      *graphio.Timing // nil unless its times count
	largest     bool
	extra       *extraEdges
}

func (l *loader) readNetworkFile(v *value) networkFile {
	v.only("file", "direction", "weights", "header", "nodes", "component", "format", "columns", "separator", "sheet", "missing", "id",
		"nodes_sheet", "repeats", "matrix", "attributes", "redraw", "extra")
	f := networkFile{largest: wantsLargestComponent(v)}
	f.options.Direction = v.get("direction").word("", graphio.Undirected, graphio.Influences, graphio.Follows)
	if weights := v.get("weights"); weights != nil && weights.tag == "!!bool" {
		f.options.Unweighted = !weights.bool(true)
	} else {
		f.options.Weights = weights.string("")
	}
	if v.get("header") != nil {
		f.options.Header = new(v.get("header").bool(false))
	}
	f.options.Overrides = readOverrides(v)
	f.file = l.input(v.get("file"))
	f.nodes = l.input(v.get("nodes"))
	f.options.Nodes = f.nodes.path
	f.extra = l.readExtraEdges(v.get("extra"))
	return f
}

func readOverrides(v *value) graphio.Overrides {
	columns, missing := v.get("columns"), v.get("missing")
	if columns != nil {
		columns.only("source", "target", "weight", "time", "end")
	}
	o := graphio.Overrides{
		Format:     v.get("format").word("", graphio.Formats()...),
		Source:     columns.get("source").string(""),
		Target:     columns.get("target").string(""),
		Weight:     columns.get("weight").string(""),
		Time:       columns.get("time").string(""),
		End:        columns.get("end").string(""),
		Separator:  v.get("separator").word("", graphio.Separators()...),
		Sheet:      v.get("sheet").string(""),
		Missing:    missing.string(""),
		ID:         v.get("id").string(""),
		NodesSheet: v.get("nodes_sheet").string(""),

		CountRepeats: v.get("repeats").word("merge", "merge", "count") == "count",
		Matrix:       v.get("matrix").string(""),
	}
	if missing != nil && missing.tag == "!!bool" {
		if missing.bool(false) {
			missing.expected("a word such as NA, or false")
		}
		o.Missing = "false"
	}
	return o
}

// key gives the graph its id, so it never changes for the options that a released format has.
func (f networkFile) key() string {
	o := f.options
	header := "auto"
	if o.Header != nil {
		header = strconv.FormatBool(*o.Header)
	}
	key := fmt.Sprintf("%s %s %s %q %t %s %t", f.file.SHA256, f.nodes.SHA256, o.Direction, o.Weights, o.Unweighted, header, f.largest)
	if o.Overrides != (graphio.Overrides{}) {
		key += fmt.Sprintf(" %q", []string{o.Format, o.Source, o.Target, o.Weight, o.Separator, o.Sheet, o.Missing, o.ID, o.NodesSheet})
	}
	if o.CountRepeats || o.Matrix != "" {
		key += fmt.Sprintf(" repeats=%t matrix=%q", o.CountRepeats, o.Matrix)
	}
	if o.Time+o.End != "" {
		key += fmt.Sprintf(" time=%q end=%q", o.Time, o.End)
	}
	if t := f.timing; t != nil {
		key += fmt.Sprintf(" contacts unit=%v duration=%v words=%t", t.Unit, t.Duration, t.InWords)
	}
	return key + f.extra.key()
}

// keep returns what the spec wants of the whole network, with its extra edges.
func (f networkFile) keep(whole made) (made, error) {
	if whole.contacts == nil {
		if f.largest {
			whole.graph = whole.graph.LargestComponent()
		}
		g, err := f.extra.addTo(whole.graph)
		return made{graph: g}, err
	}

	if !f.largest {
		return whole, nil
	}
	list, err := whole.contacts.LargestComponent()
	if err != nil {
		return made{}, problem.New("%s: in its largest component, %w", f.file.path, err)
	}
	return made{graph: list.Graph(), contacts: list}, nil
}

// read checks the files' digests afterwards, so that what it returns is what the experiment's inputs hold.
func (f networkFile) read() (whole made, summary graphio.Summary, err error) {
	path, done, err := f.file.onDisk()
	if err != nil {
		return whole, summary, err
	}
	defer done()

	if f.timing == nil {
		whole.graph, summary, err = graphio.ReadFile(path, f.options)
	} else {
		whole.contacts, summary, err = graphio.ReadContacts(path, f.options, *f.timing)
	}
	if whole.contacts != nil {
		whole.graph = whole.contacts.Graph()
	}
	return whole, summary, cmp.Or(f.file.checkUnchanged(), f.nodes.checkUnchanged(), err)
}

func (f networkFile) readAgain() (made, error) {
	whole, _, err := f.read()
	if err != nil {
		return made{}, err
	}
	return f.keep(whole)
}

func (l *loader) fileNetwork(v *value, timing *graphio.Timing, seed int64) (*Network, error) {
	f := l.readNetworkFile(v)
	f.timing = timing
	attributes := l.readDrawnAttributes(v.get("attributes"))
	key := f.key() + attributes.key(seed)
	redrawn := l.readRedraw(v, false)
	if redrawn {
		key += " redraw"
	}
	if redrawn && attributes == nil {
		v.get("redraw").fail("a graph from a file has nothing to redraw; add `attributes`, or remove redraw")
	}
	if err := v.err(); err != nil {
		return nil, err
	}
	if known := l.networks[key]; known != nil {
		return known, nil
	}

	n := l.newNetwork("file", key)
	f.options.Reading = l.earlierReading(n.ID)
	whole, summary, err := f.read()
	if err != nil {
		return nil, err
	}
	if l.format.RecordsReadings() {
		n.reading = summary.Reading
		f.options.Reading = summary.Reading
	}
	n.Warnings, n.UnreadTimes = summary.Warnings, summary.Times
	if err := l.loadExtraEdges(f.extra, n); err != nil {
		return nil, err
	}

	first, err := f.keep(whole)
	if err != nil {
		return nil, err
	}
	n.make = func() (made, error) {
		again, err := f.readAgain()
		if err == nil {
			again.graph, err = attributes.addTo(again.graph, seed)
		}
		return again, err
	}
	if kept := first.graph; redrawn { // and only then is the file's graph held outside the cache
		n.Redrawn, n.alwaysConnected = true, true
		n.redraw = func(draw int) (*graph.Graph, error) { return attributes.addTo(kept, seedOfDraw(seed, draw)) }
	}

	first.graph, err = attributes.addTo(first.graph, seed)
	if err != nil {
		return nil, err
	}
	n.drawnNumbers = attributes.numbers()
	n.describe(first, fmt.Sprintf("%s (%s)", path.Base(f.file.Name), describeReading(whole, summary)))
	return n, nil
}

// earlierReading returns how a graph's files must be read, or "" if that is still to be guessed.
func (l *loader) earlierReading(id string) string {
	if !l.format.RecordsReadings() {
		return graphio.FirstReading
	}
	recorded := l.readings.get(id)
	if recorded == nil {
		return ""
	}
	encoded, _ := json.Marshal(recorded.plain()) // of finite numbers, strings, lists and maps
	return string(encoded)
}

func describeReading(whole made, s graphio.Summary) string {
	g, weights := whole.graph, "unweighted"
	if whole.contacts != nil {
		weights = "with times"
	}
	if s.Weighted {
		weights = fmt.Sprintf("total weight %g", float32(s.TotalWeight))
	}
	_, sizes := g.Components()
	description := fmt.Sprintf("%s, %s, %s, %d self-loops dropped, %d duplicates merged, largest component %d of %d",
		s.Format, s.Direction, weights, s.SelfLoops, s.Duplicates, slices.Max(sizes), g.Len())
	if s.Columns != "" {
		description += "; " + s.Columns
	}
	return description
}
