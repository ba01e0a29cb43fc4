package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Network is a graph that one or more scenarios share.
type Network struct {
	ID          string
	Family      string // the generator's name, or "file"
	Description string
	Warnings    []string
	Nodes       int
	StoredEdges int // its rows in the table edges
	Connected   bool
	Redrawn     bool // each run has a draw of its own; the other fields describe draw 0
	Columns     int  // of a lattice, whose nodes are numbered row by row; else 0

	StoredContacts int    // its rows in the table contacts
	UnreadTimes    string // a column of its file that has times, where no key contacts makes them count

	key             string // all that the spec says of it; the ID is made of its digest
	reading         string // how its files were read, where the format records that
	extraReading    string // likewise, of its extra edges
	make            func() (made, error)
	redraw          func(draw int) (*graph.Graph, error)
	alwaysConnected bool     // every draw is, if the first is
	drawnNumbers    []string // the attributes that are drawn, other than by shares
	contacts        contactFacts
	cache           *graphCache
}

// contactFacts is what is needed of a contact list even after it has left the cache.
type contactFacts struct {
	hasSpells          bool
	round, totalWeight float64
}

// ErrNotConnected is in the error of a random graph that should be connected, and is not. Under redraw any run may meet it.
var ErrNotConnected = errors.New("no connected graph")

// Graph returns the graph, which it makes again if it has left the cache.
func (n *Network) Graph() (*graph.Graph, error) {
	m, err := n.cache.get(n)
	return m.graph, err
}

// Contacts is Graph for the contact list. It returns nil for a network whose times do not count.
func (n *Network) Contacts() (*contact.List, error) {
	if n.StoredContacts == 0 {
		return nil, nil
	}
	m, err := n.cache.get(n)
	return m.contacts, err
}

// readings returns the records of how its files were read, by their keys in a stored spec.
func (n *Network) readings() map[string]string {
	all := map[string]string{n.ID: n.reading, n.ID + extraSuffix: n.extraReading}
	maps.DeleteFunc(all, func(_, reading string) bool { return reading == "" })
	return all
}

// size returns its rows in all tables.
func (n *Network) size() int { return n.Nodes + n.StoredEdges + n.StoredContacts }

// Draw returns the graph of a run.
func (n *Network) Draw(run int) (*graph.Graph, error) {
	if !n.Redrawn || run == 0 {
		return n.Graph()
	}
	return n.redraw(run)
}

// network returns the network that a spec's keys graph and contacts describe, and makes it if it is new. The second may be nil.
func (l *loader) network(v, contacts *value, seed int64) (*Network, error) {
	if v.tag != "!!map" {
		v.expected("a mapping, such as {model: complete, n: 100} or {file: edges.csv}")
	}
	if contacts != nil && v.get("extra") != nil {
		v.get("extra").fail("extra edges have no times, and so do not combine with contacts; add their contacts to the list")
	}
	if v.get("file") != nil {
		return l.fileNetwork(v, l.readTiming(contacts), seed)
	}
	if v.get("model") == nil {
		v.only("model", "file", "n", "p", "mean_degree", "k", "m", "rewire", "rows", "columns", "sizes", "p_in", "p_out", "exponent", "min_degree").
			oneOf("model", "file")
	}
	if contacts != nil {
		contacts.fail("contacts needs a list with times, and this graph is generated; give the list as graph.file")
	}
	if err := v.err(); err != nil {
		return nil, err
	}
	return l.generatedNetwork(v, seed)
}

func wantsLargestComponent(v *value) bool {
	return v.get("component").word("all", "all", "largest") == "largest"
}

func (l *loader) generatedNetwork(v *value, seed int64) (*Network, error) {
	family := v.get("model").word("", slices.Sorted(maps.Keys(generators))...)
	v.only(slices.Concat([]string{"model"}, generators[family].keys, []string{"connected", "component", "redraw", "attributes", "extra"}, nodeTableKeys)...)
	r := generators[family].read(v)
	if r.nodes < 2 || r.nodes > graph.MaxNodes || r.edges > graph.MaxEdges {
		v.fail("this graph has %.0f nodes and about %.0f edges; keep it within the limits of 2 to %d nodes and %d edges",
			r.nodes, r.edges, graph.MaxNodes, graph.MaxEdges)
	}
	g := generation{family: family, line: v.line, largest: wantsLargestComponent(v)}
	g.connected = v.get("connected").bool(!g.largest) && r.random
	if r.random {
		g.seed = seed
	}

	table := l.readNodeTable(v)
	attributes, extra := l.readDrawnAttributes(v.get("attributes")), l.readExtraEdges(v.get("extra"))
	key := fmt.Sprintf("%s %s seed=%d connected=%t largest=%t", family, r.parameters, g.seed, g.connected, g.largest)
	key += table.key() + attributes.key(seed) + extra.key()
	redrawn := l.readRedraw(v, g.largest) && (r.random || attributes != nil) // so that a sweep may have other graphs too
	if redrawn {
		key += " redraw"
	}
	if err := v.err(); err != nil {
		return nil, err
	}
	if known := l.networks[key]; known != nil {
		return known, nil
	}

	n := l.newNetwork(family, key)
	var err error
	g.recipe, err = l.withNodeTable(r, table, n)
	if err != nil {
		return nil, err
	}
	if err := l.loadExtraEdges(extra, n); err != nil {
		return nil, err
	}
	n.Redrawn = redrawn
	n.drawnNumbers = attributes.numbers()
	if extra == nil { // which a grid would not show
		n.Columns = r.columns
	}
	n.make = func() (made, error) {
		g, err := n.redraw(0)
		return made{graph: g}, err
	}
	n.redraw = func(draw int) (*graph.Graph, error) {
		drawn, err := g.draw(draw)
		if err != nil {
			return nil, err
		}
		drawn, err = extra.addTo(drawn)
		if err != nil {
			return nil, err
		}
		return attributes.addTo(drawn, seedOfDraw(seed, draw))
	}

	first, err := n.make()
	if err != nil {
		return nil, err
	}
	n.alwaysConnected = g.connected || family == "barabasi_albert" || !r.random
	n.describe(first, strings.TrimSuffix(family+" "+r.parameters, " directed=false"))
	return n, nil
}

// generation is a recipe with what the spec asks of its graphs.
type generation struct {
	recipe             recipe
	family, line       string
	seed               int64
	connected, largest bool
}

func seedOfDraw(seed int64, draw int) int64 {
	const stride = 0x2545f4914f6cdd1d // keeps the draws of nearby seeds apart
	return seed + int64(draw)*stride
}

func (g generation) draw(draw int) (*graph.Graph, error) {
	r, seed := g.recipe, seedOfDraw(g.seed, draw)
	switch {
	case g.largest:
		return r.draw(seed).LargestComponent(), nil
	case !g.connected:
		return r.draw(seed), nil
	}
	drawn, tries := r.drawConnected(seed)
	if drawn == nil {
		return nil, problem.New("%s: %s with %s gives %w in up to %d draws; %s, or set `connected: false`",
			g.line, g.family, r.parameters, ErrNotConnected, tries, r.toConnect)
	}
	return drawn, nil
}

// readRedraw takes whether the graph is the largest component of one that is generated.
func (l *loader) readRedraw(v *value, largest bool) bool {
	redraw := v.get("redraw")
	if !redraw.bool(false) {
		return false
	}
	l.needRoom(redraw, capability.Redraw)
	if err := (capability.Set{capability.Redraw}).Add(capability.LargestComponent, largest).Check(); err != nil {
		redraw.fail("%v", err)
	}
	return true
}

func (l *loader) newNetwork(family, key string) *Network {
	n := &Network{ID: family + "-" + disk.Sum([]byte(key))[:12], Family: family, key: key, cache: l.cache}
	l.networks[key] = n
	l.Networks = append(l.Networks, n)
	return n
}

// describe takes the network's graph as it was first made.
func (n *Network) describe(first made, title string) {
	g := first.graph
	_, sources, weights := g.Adjacency()
	n.Nodes = g.Len()
	n.StoredEdges = len(sources)
	n.Connected = g.Connected()
	n.Description = fmt.Sprintf("%s: %s nodes, %s edges", title, humanize.Comma(int64(g.Len())), humanize.Comma(int64(g.EdgeCount())))

	if list := first.contacts; list != nil {
		n.StoredContacts = list.Len()
		n.contacts = contactFacts{hasSpells: list.HasSpells(), round: list.Round()}
		for _, weight := range weights {
			n.contacts.totalWeight += weight
		}
		kind := map[bool]string{false: "instants", true: "spells"}[list.HasSpells()]
		n.Description += fmt.Sprintf(", %s %s in a round of %.6g", humanize.Comma(int64(list.Len())), kind, list.Round())
	}
	n.cache.put(n, first)
}
