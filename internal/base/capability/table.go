package capability

// The features. One that has a value, such as the rule's name, stands in a Set as "rule=majority".
const (
	OtherRule      = "rule"
	LaterRule      = "later_rule"    // one that engine 1 lacks
	LaterFormula   = "later_formula" // one with a name that engine 2 lacks
	Paired         = "paired"
	RandomTies     = "ties"
	Update         = "update"
	Activity       = "activity"
	InactiveNodes  = "inactive_nodes"
	Noise          = "noise"
	Rewiring       = "rewiring"
	MovingEdges    = "moving_edges" // rewiring with a chance above 0
	UntilConsensus = "until_consensus"
	Campaign       = "campaign"
	Partial        = "partial"         // a group or an intervention with a stubbornness between 0 and 1, even one without nodes
	PartialForGood = "partly_stubborn" // such zealots are there in the end
	Outsiders      = "outsiders"
	OwnChoice      = "choose" // a Placement with Choose
	Complete       = "complete"
	Directed       = "directed"
	Weighted       = "weighted"
	Contacts       = "contacts"
	Instants       = "instants" // contacts that are no spells

	// Only a spec has these. A model does not show them.
	Optimal          = "optimal"
	Record           = "record"
	Redraw           = "redraw"
	LargestComponent = "largest_component"
	NodeTable        = "node_table" // for a generated graph
	Extension        = "extends"
	DrawnAttributes  = "attributes"
	Design           = "design"
	ExtraEdges       = "extra"
	Continuous       = "continuous"
)

// feature is a row of the table.
type feature struct {
	name   string
	key    string // how the manual's table spells it; "" for one that is not listed there
	phrase string // what a message calls it; a %s stands for its value

	engine   int    // the first version that simulates it; 0 means 1
	format   int    // the first version that has room for it; likewise
	notPlain bool   // the fused loops of the paper's model cannot serve it. This decides events, and is frozen.
	obstacle string // the code, which datasets store, of why the mean opinions then solve no linear system
	excludes []exclusion
}

// exclusion is another feature that one does not combine with.
type exclusion struct {
	other  string
	reason string // with the way out
}

const onlyFixedNetworks = "optimal zealots are known only for a fixed network; place them by degree, PageRank or an attribute"

// table lists every feature. Where a model has several obstacles, datasets store the first, so their order never changes.
var table = []feature{
	{name: OtherRule, key: "`rule` other than `voter`", phrase: "the rule %s", notPlain: true, obstacle: "rule=%s"},
	{name: LaterRule, key: "`rule: rate`", phrase: "the rule %s", engine: 2},
	{
		name: LaterFormula, key: "`t`, `age`, `degree`, `shares`, `overall`, `tanh`, `sin`, `cos` or `floor` in a formula",
		phrase: "`%s` in a formula", engine: 3,
	},
	{name: RandomTies, key: "`ties: random`", phrase: "drawing every tie", engine: 2},
	{
		name: Update, key: "`update` other than `node`", phrase: "the update %s", engine: 2, notPlain: true,
		excludes: []exclusion{
			{OtherRule, "only the voter rule has that update; remove one of the two"},
			{Activity, "both set how often each node acts; remove one of the two"},
		},
	},
	{name: Activity, key: "`activity`", phrase: "activity", engine: 2, notPlain: true},
	{name: Noise, key: "`noise`", phrase: "noise", notPlain: true},
	{
		name: Rewiring, key: "`rewiring`", phrase: "rewiring", engine: 2, format: 2,
		excludes: []exclusion{
			{OtherRule, "it needs the one neighbour that the voter rule draws; remove one of the two"},
			{Update, "it needs all nodes to ring at one rate; remove one of the two"},
			{Activity, "it needs all nodes to ring at one rate; remove one of the two"},
			{Complete, "nobody is left to link to; use a sparser graph, such as erdos_renyi"},
			{Directed, "a rewired edge has no direction; make the graph undirected"},
			{Weighted, "a rewired edge has none; read the graph with `weights: false`"},
			{Outsiders, "their edges have a direction; let the intervention convert members"},
			{Optimal, onlyFixedNetworks},
			{OwnChoice, onlyFixedNetworks},
		},
	},
	{name: MovingEdges, key: "`rewiring.p` above 0", phrase: "rewiring", obstacle: "rewiring"},
	{name: UntilConsensus, key: "`until: consensus`", phrase: "`until: consensus`", format: 2, obstacle: "until_consensus"},
	{
		name: Campaign, key: "An intervention's `opinion`, `stubbornness` or `until`",
		phrase: "an intervention with its own opinion, stubbornness or end", engine: 2,
	},
	{name: Partial, phrase: "partial zealots", notPlain: true},
	{name: PartialForGood, key: "A `stubbornness` between 0 and 1", phrase: "partial zealots", obstacle: "partly_stubborn"},
	// Any other activity changes how soon the means settle, and not where.
	{name: InactiveNodes, key: "An activity of 0", phrase: "an activity of 0", obstacle: "inactive_nodes"},
	{name: Outsiders, key: "`mode: add`", phrase: "outsiders (`mode: add`)"},
	{name: OwnChoice, phrase: "a Placement's Choose"},
	{
		name: Optimal, key: "`place: optimal`", phrase: "`place: optimal`",
		excludes: []exclusion{{OtherRule, "optimal placement needs the voter rule, whose means are exact; use highest_degree"}},
	},
	{name: Complete, key: "A complete graph", phrase: "a complete graph"},
	{name: Directed, key: "A directed graph", phrase: "a directed graph"},
	{name: Weighted, key: "Weights", phrase: "a graph that has weights"},
	{name: Record, key: "`record`", phrase: "record", format: 2},
	{
		name: Redraw, key: "`redraw`", phrase: "redraw", format: 2,
		excludes: []exclusion{{LargestComponent, "the largest component would have another size in every run; remove one of the two"}},
	},
	{name: LargestComponent, key: "`component: largest`", phrase: "`component: largest`"},
	{name: NodeTable, key: "`nodes` for a generated graph", phrase: "a table of nodes for a generated graph", format: 2},
	{name: DrawnAttributes, key: "`attributes`", phrase: "drawn attributes", format: 3},
	{name: ExtraEdges, key: "`extra`", phrase: "`extra`", format: 3},
	{name: Design, key: "`design`", phrase: "a design", format: 3},
	{name: Paired, key: "`paired`", phrase: "`paired`", engine: 3, format: 3},
	{
		name: Continuous, key: "`opinions: continuous`", phrase: "`opinions: continuous`", engine: 3, format: 3,
		excludes: []exclusion{
			{Rewiring, "a node rewires where it disagrees, which numbers nearly always do; remove one of the two"},
			{Partial, "a zealot never moves; give a stubbornness of 0 or 1, or hold nodes back with the `anchor` of friedkin_johnsen"},
		},
	},
	{
		name: Contacts, key: "`contacts`", phrase: "`contacts`", engine: 3, format: 3, obstacle: "contacts",
		excludes: []exclusion{
			{Rewiring, "the list says which edges there are; remove one of the two"},
			{Update, "that needs a fixed network; remove one of the two"},
			{Outsiders, "they have no contacts; let the intervention convert members"},
		},
	},
	{
		name: Instants, key: "Contacts that are instants", phrase: "a list of instants",
		excludes: []exclusion{
			{OtherRule, "at an instant a node hears only one other; give the contacts a `duration`, or use the voter rule"},
			{Activity, "no clock rings there; use `contacts.chance`, or give the contacts a `duration`"},
		},
	},
	{name: Extension, key: "`--extend`", phrase: "an extension", format: 2},
}
