package format

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// Two is format 2, as the release 1431da7 wrote it. It has the folders and columns of format 1 and some more, and the differences
// that Format's methods tell of.
//
// It is frozen, as format 1 is. testdata/format2 holds what the release wrote.
var Two = &Format{
	Version:         2,
	Tables:          tablesOfFormat2(),
	ringsPerTask:    1 << 22,
	mostRunsPerTask: 1 << 16,
}

func tablesOfFormat2() []*table.Schema {
	f := Format{Tables: withPlainDoubles(tablesOfFormat1)}
	add := func(name string, fields ...table.Field) {
		f.Table(name).Fields = append(f.Table(name).Fields, fields...)
	}
	draw := table.Field{Name: "draw", Doc: "which draw of the graph: the run's number under redraw, and else 0"}
	add(table.Interventions,
		table.Field{Name: "stubbornness", Kind: table.Double, Doc: "its stubbornness from then on; 0 for a node that is free"})
	add(table.Runs, draw,
		table.Field{Name: "consensus_opinion", Nullable: true, Doc: "the opinion that all nodes held at consensus_time"},
		table.Field{Name: "last_change", Kind: table.Double, Nullable: true, Doc: "the time of its last event or rewiring; null if it has none"})
	add(table.Nodes, draw)
	add(table.Edges, draw)
	return append(append(f.Tables, recordedTables...), rewiringsTable)
}

var rewiringsTable = &table.Schema{
	Name: table.Rewirings, Partition: "scenario", PartRows: 1 << 18,
	Doc: "every edge that a node moved, if the spec has rewiring",
	Fields: []table.Field{
		runField,
		deltas(table.Field{Name: "seq", Kind: table.Int64, Doc: "how many of the run's events came before it"}),
		{Name: "t", Kind: table.Double, Doc: "its time"},
		{Name: "node", Doc: "the node that moved the edge"},
		{Name: "dropped", Doc: "the neighbour that it dropped, who disagreed"},
		{Name: "added", Doc: "its new neighbour"},
	},
}

var sampleTime = table.Field{Name: "t", Kind: table.Double, Doc: "a multiple of record.every"}

// recordedTables have rows only under the key record.
var recordedTables = []*table.Schema{
	{
		Name: table.Dwell, Partition: "scenario", PartRows: 1 << 19,
		Doc: "how long each run spent at each value of N1 within the window, if the spec has record",
		Fields: []table.Field{
			runField,
			deltas(table.Field{Name: "n1", Doc: "a value that N1 had for some time"}),
			{Name: "time", Kind: table.Double, Doc: "for how long"},
		},
	},
	{
		Name: table.Samples, Partition: "scenario", PartRows: 1 << 19,
		Doc: "each run at even steps of time, if the spec has record",
		Fields: []table.Field{
			runField,
			sampleTime,
			deltas(table.Field{Name: "n1", Doc: "the number of nodes that hold opinion 1"}),
			{
				Name: "active_links", Kind: table.Double, Nullable: true,
				Doc: "the share of the edges' weight whose ends disagree; null unless asked for",
			},
		},
	},
	{
		Name: table.GroupSamples, Partition: "scenario", PartRows: 1 << 17,
		Doc: "the holders of each opinion at those times, if record has an attribute or there are more than two opinions",
		Fields: []table.Field{
			runField,
			sampleTime,
			{Name: "value", Kind: table.Text, Doc: "a value of the attribute; empty for the nodes that have none"},
			{Name: "opinion", Doc: "an opinion"},
			{Name: "count", Doc: "the number of nodes that have both"},
		},
	},
}

// withPlainDoubles stores the doubles in a way that every reader knows. Only events.t stays split, as it is most of a
// dataset's size.
func withPlainDoubles(tables []*table.Schema) (plain []*table.Schema) {
	for _, original := range tables {
		s := *original
		s.Fields = slices.Clone(s.Fields)
		for i, f := range s.Fields {
			if f.Kind == table.Double && s.Name != table.Events {
				s.Fields[i] = table.Encoded(table.Usual, f)
			}
		}
		plain = append(plain, &s)
	}
	return plain
}
