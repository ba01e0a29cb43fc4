// Package table defines the dataset's tables, and holds their rows in columns.
package table

import "slices"

// Kind is the type of a column.
type Kind int

// The kinds of column. No stored integer is negative, so -1 stands for null, as NaN does among doubles.
const (
	Int32 Kind = iota
	Int64
	Double
	Text
)

// SQL returns the kind's name in SQL.
func (k Kind) SQL() string { return [...]string{"INTEGER", "BIGINT", "DOUBLE", "VARCHAR"}[k] }

// Field describes a column.
type Field struct {
	Name     string
	Kind     Kind
	Nullable bool
	Doc      string
	steps    bool
}

// Steps reports whether a column's neighbouring values are close, so that their differences store best.
func Steps(f Field) bool { return f.steps }

// Schema describes a table. Its Partition column is in no file: the name of a file's folder gives it.
type Schema struct {
	Name      string
	Doc       string
	Partition string
	Fields    []Field
	PartRows  int // the rows in each of a task's files but the last
}

var run = Field{Name: "run", Doc: "the run's number, from 0"}

// The tables.
var (
	Events = &Schema{"events", "every change of opinion", "scenario", []Field{
		run,
		{Name: "seq", Kind: Int64, steps: true, Doc: "the event's position in its run, from 0"},
		{Name: "t", Kind: Double, Doc: "its time, which never decreases along seq"},
		{Name: "node", Doc: "the node that changed"},
		{Name: "source", Nullable: true, Doc: "the node that it copied; null for noise, the majority rule and interventions"},
		{Name: "previous", Nullable: true, Doc: "its opinion before; null for a node that has just been added"},
		{Name: "opinion", Doc: "its opinion after"},
		{Name: "n1", steps: true, Doc: "the number of nodes that hold opinion 1 just after the event"},
	}, 1 << 19}
	Initial = &Schema{"initial", "every node at the start of every run", "scenario", []Field{
		run,
		{Name: "node", steps: true, Doc: "the node's number"},
		{Name: "opinion", Doc: "its opinion at time 0"},
		{Name: "stubbornness", Kind: Double, Doc: "0 for a free node, 1 for a zealot that never changes"},
	}, 1 << 19}
	Runs = &Schema{"runs", "a summary of each run", "scenario", []Field{
		{Name: "run", steps: true, Doc: run.Doc},
		{Name: "n1_start", Doc: "N1 at time 0, before any intervention"},
		{Name: "n1_end", Doc: "N1 at the end"},
		{Name: "events", Kind: Int64, Doc: "the number of its events"},
		{Name: "consensus_time", Kind: Double, Nullable: true, Doc: "when all nodes first held one opinion; null if they never did"},
	}, 1 << 19}
	Interventions = &Schema{"interventions", "every node that an intervention made a zealot", "scenario", []Field{
		run,
		{Name: "t", Kind: Double, Doc: "the intervention's time"},
		{Name: "node", Doc: "the new zealot"},
		{Name: "opinion", Doc: "its opinion from then on"},
		{Name: "cause", Kind: Text, Doc: "convert, add or backfire"},
		{Name: "twin", Nullable: true, Doc: "for an added node, the member whose audience it shares; else null"},
	}, 1 << 16}
	Scenarios = &Schema{"scenarios", "the settings of each scenario", "", []Field{
		{Name: "scenario", Kind: Text, Doc: "the scenario's name"},
		{Name: "graph", Kind: Text, Doc: "the id of its graph"},
		{Name: "n", Doc: "the number of nodes after the last intervention"},
		{Name: "z0", Doc: "the zealots of opinion 0 after the last intervention"},
		{Name: "z1", Doc: "the zealots of opinion 1 after the last intervention"},
		{Name: "phi", Kind: Double, Nullable: true, Doc: "the theorem's mean of N1 at equilibrium; null where the theorem does not hold"},
		{Name: "runs", Doc: "the number of runs"},
		{Name: "until", Kind: Double, Doc: "when each run ends"},
		{Name: "window_start", Kind: Double, Doc: "the start of the window in which equilibrium is measured"},
		{Name: "window_end", Kind: Double, Doc: "its end"},
		{Name: "parameters", Kind: Text, Doc: "JSON: each swept value under its path, and a description under about"},
	}, 1 << 16}
	Nodes = &Schema{"nodes", "the nodes of each graph", "graph", []Field{
		{Name: "node", steps: true, Doc: "the node's number, from 0 in the order of the names"},
		{Name: "name", Kind: Text, Doc: "its id in the network file, or its number"},
		{Name: "degree", Doc: "the number of nodes that can copy it"},
		{Name: "attributes", Kind: Text, Doc: "JSON: its attributes"},
	}, 1 << 17}
	Edges = &Schema{"edges", "who influences whom: both directions of an undirected edge, and nothing for a complete graph", "graph", []Field{
		{Name: "source", Doc: "the node that is copied"},
		{Name: "target", steps: true, Doc: "the node that copies it"},
		{Name: "weight", Kind: Double, Doc: "the edge's weight; 1 in a graph without weights"},
	}, 1 << 19}
)

// All lists the tables.
var All = []*Schema{Events, Initial, Runs, Interventions, Scenarios, Nodes, Edges}

// Named returns the table of that name, or nil.
func Named(name string) *Schema {
	if i := slices.IndexFunc(All, func(s *Schema) bool { return s.Name == name }); i >= 0 {
		return All[i]
	}
	return nil
}

// Columns returns the fields as a reader sees them: the partition's first, and then those in the files.
func (s *Schema) Columns() []Field {
	if s.Partition == "" {
		return s.Fields
	}
	return append([]Field{{Name: s.Partition, Kind: Text, Doc: "as in the table scenarios"}}, s.Fields...)
}
