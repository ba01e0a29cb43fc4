package format

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// Three is format 3. It has the folders and columns of format 2, so a reader of that goes on working, and those of continuous
// opinions and of contacts. Each of its pages carries Parquet's checksum.
var Three = &Format{
	Version:         3,
	Tables:          tablesOfFormat3(),
	PageChecksums:   true,
	ringsPerTask:    1 << 22,
	mostRunsPerTask: 1 << 16,
}

func tablesOfFormat3() []*table.Schema {
	var f Format
	for _, original := range Two.Tables {
		s := *original
		s.Fields = slices.Clone(s.Fields)
		f.Tables = append(f.Tables, &s)
	}

	onlyDiscrete := func(tableName string, columns ...string) {
		fields := f.Table(tableName).Fields
		for i, field := range fields {
			if slices.Contains(columns, field.Name) {
				fields[i].Nullable = true
				fields[i].Doc += "; null under continuous opinions"
			}
		}
	}
	onlyDiscrete(table.Runs, "n1_start", "n1_end")
	onlyDiscrete(table.Interventions, "opinion")

	runs := f.Table(table.Runs)
	runs.Fields = append(runs.Fields, table.Field{
		Name: "settled_time", Kind: table.Double, Nullable: true, Doc: "when `until: settled` ended it; null for any other end",
	})
	return append(slices.Concat(f.Tables, continuousTables), contactsTable)
}

var contactsTable = &table.Schema{
	Name: table.Contacts, Partition: "graph", PartRows: 1 << 19,
	Doc: "one round of each contact list, in the observed order",
	Fields: []table.Field{
		split(table.Field{Name: "t", Kind: table.Double, Doc: "when the contact starts, in the model's time"}),
		split(table.Field{Name: "end", Kind: table.Double, Nullable: true, Doc: "when it ends; null for an instant. In SQL, write its name in double quotes"}),
		{Name: "source", Doc: "the node that is heard; in an undirected list, the one with the lower number"},
		{Name: "target", Doc: "the node that hears it"},
	},
}

// continuousTables have rows only under continuous opinions.
var continuousTables = []*table.Schema{
	{
		Name: table.Moves, Partition: "scenario", PartRows: 1 << 19,
		Doc: "every change of a continuous opinion",
		Fields: []table.Field{
			runField,
			deltas(table.Field{Name: "seq", Kind: table.Int64, Doc: "the move's position in its run, from 0"}),
			split(table.Field{Name: "t", Kind: table.Double, Doc: "its time, which never decreases along seq"}),
			{Name: "node", Doc: "the node that moved"},
			{Name: "source", Nullable: true, Doc: "the node that it met; null for noise, interventions, and the rules that average"},
			split(table.Field{Name: "previous", Kind: table.Double, Nullable: true, Doc: "its opinion before; null for a node that has just been added"}),
			split(table.Field{Name: "opinion", Kind: table.Double, Doc: "its opinion after"}),
		},
	},
	{
		Name: table.Positions, Partition: "scenario", PartRows: 1 << 19,
		Doc: "every node at the start and the end of every run, under continuous opinions",
		Fields: []table.Field{
			runField,
			deltas(table.Field{Name: "node", Doc: "the node's number"}),
			{Name: "first", Kind: table.Double, Doc: "its opinion at time 0, or when it was added"},
			{Name: "last", Kind: table.Double, Doc: "its opinion at the end"},
			{Name: "zealot", Doc: "1 if it is a zealot at the end, and else 0"},
		},
	},
	{
		Name: table.Moments, Partition: "scenario", PartRows: 1 << 19,
		Doc: "each run of continuous opinions at even steps of time, if the spec has record",
		Fields: []table.Field{
			runField,
			sampleTime,
			{Name: "mean", Kind: table.Double, Doc: "the mean opinion of all nodes"},
			{Name: "variance", Kind: table.Double, Doc: "the variance among them"},
			{
				Name: "disagreement", Kind: table.Double, Nullable: true,
				Doc: "the mean squared distance between the ends of an edge, by weight; null unless asked for",
			},
		},
	},
}
