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
)

// networkFile is a graph that is read from a file, and perhaps a table of nodes.
type networkFile struct {
	file, nodes Input
	options     graphio.Options
	largest     bool
}

func (l *loader) readNetworkFile(v *value) networkFile {
	v.only("file", "direction", "weights", "header", "nodes", "component", "format", "columns", "separator", "sheet", "missing", "id",
		"nodes_sheet", "repeats", "matrix", "attributes", "redraw")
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
	return f
}

func readOverrides(v *value) graphio.Overrides {
	columns, missing := v.get("columns"), v.get("missing")
	if columns != nil {
		columns.only("source", "target", "weight")
	}
	o := graphio.Overrides{
		Format:     v.get("format").word("", graphio.Formats()...),
		Source:     columns.get("source").string(""),
		Target:     columns.get("target").string(""),
		Weight:     columns.get("weight").string(""),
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
	return key
}

func (f networkFile) keep(g *graph.Graph) *graph.Graph {
	if f.largest {
		return g.LargestComponent()
	}
	return g
}

// read checks the files' digests afterwards, so that what it returns is what the experiment's inputs hold.
func (f networkFile) read() (*graph.Graph, graphio.Summary, error) {
	g, summary, err := graphio.ReadFile(f.file.path, f.options)
	return g, summary, cmp.Or(f.file.checkUnchanged(), f.nodes.checkUnchanged(), err)
}

func (f networkFile) readAgain() (*graph.Graph, error) {
	g, _, err := f.read()
	if err != nil {
		return nil, err
	}
	return f.keep(g), nil
}

func (l *loader) fileNetwork(v *value, seed int64) (*Network, error) {
	f := l.readNetworkFile(v)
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

	kept := f.keep(whole)
	n.make = func() (*graph.Graph, error) {
		g, err := f.readAgain()
		if err != nil {
			return nil, err
		}
		return attributes.addTo(g, seed)
	}
	if redrawn { // and only then is the file's graph held outside the cache
		n.Redrawn, n.alwaysConnected = true, true
		n.redraw = func(draw int) (*graph.Graph, error) { return attributes.addTo(kept, seedOfDraw(seed, draw)) }
	}

	first, err := attributes.addTo(kept, seed)
	if err != nil {
		return nil, err
	}
	n.Warnings = summary.Warnings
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

func describeReading(g *graph.Graph, s graphio.Summary) string {
	weights := "unweighted"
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
