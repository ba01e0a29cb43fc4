package format

import "github.com/zealot-sim/zealot/internal/data/table"

// One is format 1, as the release 6d244b4 wrote it.
//
// It is frozen. Datasets of this format are verified by making their rows again and comparing them, so nothing in this
// file may change, apart from the Doc texts. testdata/format1 holds what the release wrote.
var One = &Format{
	Version:         1,
	Tables:          tablesOfFormat1,
	ringsPerTask:    1 << 22,
	mostRunsPerTask: 1 << 16,
}

var runField = table.Field{Name: "run", Doc: "the run's number, from 0"}

func deltas(f table.Field) table.Field { return table.Encoded(table.Deltas, f) }

func split(f table.Field) table.Field { return table.Encoded(table.SplitBytes, f) }

var tablesOfFormat1 = []*table.Schema{
	{
		Name: table.Events, Partition: "scenario", PartRows: 1 << 19,
		Doc: "every change of opinion",
		Fields: []table.Field{
			runField,
			deltas(table.Field{Name: "seq", Kind: table.Int64, Doc: "the event's position in its run, from 0"}),
			split(table.Field{Name: "t", Kind: table.Double, Doc: "its time, which never decreases along seq"}),
			{Name: "node", Doc: "the node that changed"},
			{Name: "source", Nullable: true, Doc: "the node that it copied; null for noise, interventions, and the rules majority and rate"},
			{Name: "previous", Nullable: true, Doc: "its opinion before; null for a node that has just been added"},
			{Name: "opinion", Doc: "its opinion after"},
			deltas(table.Field{Name: "n1", Doc: "the number of nodes that hold opinion 1 just after the event"}),
		},
	},
	{
		Name: table.Initial, Partition: "scenario", PartRows: 1 << 19,
		Doc: "every node at the start of every run",
		Fields: []table.Field{
			runField,
			deltas(table.Field{Name: "node", Doc: "the node's number"}),
			{Name: "opinion", Doc: "its opinion at time 0"},
			split(table.Field{Name: "stubbornness", Kind: table.Double, Doc: "0 for a free node, 1 for a zealot that never changes"}),
		},
	},
	{
		Name: table.Runs, Partition: "scenario", PartRows: 1 << 19,
		Doc: "a summary of each run",
		Fields: []table.Field{
			deltas(table.Field{Name: "run", Doc: runField.Doc}),
			{Name: "n1_start", Doc: "N1 at time 0, before any intervention"},
			{Name: "n1_end", Doc: "N1 at the end"},
			{Name: "events", Kind: table.Int64, Doc: "the number of its events"},
			split(table.Field{Name: "consensus_time", Kind: table.Double, Nullable: true, Doc: "when all nodes first held one opinion; null if they never did"}),
		},
	},
	{
		Name: table.Interventions, Partition: "scenario", PartRows: 1 << 16,
		Doc: "every node that an intervention made a zealot, or released",
		Fields: []table.Field{
			runField,
			split(table.Field{Name: "t", Kind: table.Double, Doc: "when that happened"}),
			{Name: "node", Doc: "the node"},
			{Name: "opinion", Doc: "its opinion just after"},
			{Name: "cause", Kind: table.Text, Doc: "convert, add, backfire or release"},
			{Name: "twin", Nullable: true, Doc: "for an added node, the member whose audience it shares; else null"},
		},
	},
	{
		Name: table.Scenarios, PartRows: 1 << 16,
		Doc: "the settings of each scenario",
		Fields: []table.Field{
			{Name: "scenario", Kind: table.Text, Doc: "the scenario's name"},
			{Name: "graph", Kind: table.Text, Doc: "the id of its graph"},
			{Name: "n", Doc: "the number of nodes after the last intervention"},
			{Name: "z0", Doc: "the zealots of opinion 0 after the last intervention"},
			{Name: "z1", Doc: "the zealots of opinion 1 after the last intervention"},
			split(table.Field{Name: "phi", Kind: table.Double, Nullable: true, Doc: "the theorem's mean of N1 at equilibrium; null where the theorem does not hold"}),
			{Name: "runs", Doc: "the number of runs"},
			split(table.Field{Name: "until", Kind: table.Double, Doc: "when each run ends"}),
			split(table.Field{Name: "window_start", Kind: table.Double, Doc: "the start of the window in which equilibrium is measured"}),
			split(table.Field{Name: "window_end", Kind: table.Double, Doc: "its end"}),
			{Name: "parameters", Kind: table.Text, Doc: "JSON: each swept value under its path, and a description under about"},
		},
	},
	{
		Name: table.Nodes, Partition: "graph", PartRows: 1 << 17,
		Doc: "the nodes of each graph",
		Fields: []table.Field{
			deltas(table.Field{Name: "node", Doc: "the node's number, from 0 in the order of the names"}),
			{Name: "name", Kind: table.Text, Doc: "its id in the network file, or its number"},
			{Name: "degree", Doc: "the number of nodes that can copy it"},
			{Name: "attributes", Kind: table.Text, Doc: "JSON: its attributes"},
		},
	},
	{
		Name: table.Edges, Partition: "graph", PartRows: 1 << 19,
		Doc: "who influences whom: both directions of an undirected edge, and nothing for a complete graph",
		Fields: []table.Field{
			{Name: "source", Doc: "the node that is copied"},
			deltas(table.Field{Name: "target", Doc: "the node that copies it"}),
			split(table.Field{Name: "weight", Kind: table.Double, Doc: "the edge's weight; 1 in a graph without weights"}),
		},
	},
}

// notesOfFormat1 are the sentences that format 1 stores in scenarios.parameters, by the code of theory.Obstacle. They
// are data, not messages: to reword a message, change that type's String method.
var notesOfFormat1 = map[string]string{
	"rule=q_voter":           "the rule is q_voter",
	"rule=majority":          "the rule is majority",
	"partly_stubborn":        "some zealots are only partly stubborn",
	"noise":                  "there is noise",
	"no_zealots":             "there are no zealots",
	"not_strongly_connected": "the graph is not strongly connected",
	"not_connected":          "the graph is not connected",
	"chosen_zealots":         "the zealots are not placed at random",
	"outsiders":              "outsiders are added to a graph that is not complete",
}
