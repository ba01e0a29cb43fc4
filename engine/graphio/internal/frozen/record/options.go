package record

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// The ways in which a line "a b" can be meant.
const (
	Undirected = "undirected"
	Influences = "influences" // b copies a
	Follows    = "follows"    // a copies b
)

// Options settle what a file leaves open. The zero value goes by the file.
type Options struct {
	Direction  string
	Weights    string // the column or attribute that holds the weights
	Unweighted bool   // ignore the file's weights
	Header     *bool  // whether a table's first row names its columns
	Nodes      string // the path of a table of node attributes
	Reading    string // an earlier Summary.Reading of these files, so that nothing is guessed; or FirstReading

	Overrides
}

// Overrides replace guesses about the files. A column is given by its name, or by its position from 1.
type Overrides struct {
	Format                 string // one of Formats
	Source, Target, Weight string // the columns of an edge list
	Separator              string // one of Separators
	Sheet                  string // of a workbook
	Missing                string // the word that stands for no node in a list, or "false" for none

	ID         string // the node table's column that names the nodes
	NodesSheet string

	CountRepeats bool   // an edge's weight is the number of its rows, whatever weights those have
	Matrix       string // of a UCINET file with several: its label, or its position from 1

	Time, End string // the columns of a contact list
}

// Timing says how the times of a contact list count. Its numbers are in the file's time, which for dates is seconds.
type Timing struct {
	Unit     float64 // of the model's time; 0 means 1
	Duration float64 // of every contact; 0 for instants, or where the file has ends
	InWords  bool    // one of the two was given as a word such as "day", which suits dates only
}

// The formats, as Summary.Format and stored readings name them.
const (
	EdgeListFormat      = "edge list"
	KonectFormat        = "KONECT"
	AdjacencyListFormat = "adjacency list"
	MatrixFormat        = "adjacency matrix"
	TwoModeFormat       = "two-mode matrix"
	SifFormat           = "SIF"
	DlFormat            = "UCINET DL"
	NodeLinkFormat      = "node-link JSON"
	GraphMLFormat       = "GraphML"
	GexfFormat          = "GEXF"
	GmlFormat           = "GML"
	PajekFormat         = "Pajek"
	MarketFormat        = "Matrix Market"
)

// FormatsByOption has the formats by the words that a user writes for them.
var FormatsByOption = map[string]string{
	"edge_list": EdgeListFormat, "adjacency_list": AdjacencyListFormat, "matrix": MatrixFormat, "two_mode_matrix": TwoModeFormat,
	"sif": SifFormat, "dl": DlFormat, "node_link": NodeLinkFormat, "graphml": GraphMLFormat, "gexf": GexfFormat, "gml": GmlFormat,
	"pajek": PajekFormat, "matrix_market": MarketFormat,
}

// SeparatorsByOption has the separators by the words that a user writes for them.
var SeparatorsByOption = map[string]string{"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "blanks": " "}

// Check refuses options that contradict each other. It is no method, as users see the Options.
func Check(o Options) error {
	switch {
	case o.Format != "" && FormatsByOption[o.Format] == "":
		return fmt.Errorf("there is no format %q; use one of %s", o.Format, listKeys(FormatsByOption))
	case o.Separator != "" && SeparatorsByOption[o.Separator] == "":
		return fmt.Errorf("there is no separator %q; use one of %s", o.Separator, listKeys(SeparatorsByOption))
	case (o.Source == "") != (o.Target == ""):
		return errors.New("`columns` names only one end of an edge; give both source and target")
	case o.Weight != "" && (o.Weights != "" || o.Unweighted):
		return errors.New("both `columns` and `weights` say what the weights are; keep one of the two")
	case o.CountRepeats && o.Weight+o.Weights != "":
		return errors.New("both `repeats: count` and a column say what the weights are; keep one of the two")
	case o.Nodes == "" && o.ID+o.NodesSheet != "":
		return errors.New("`id` and `nodes_sheet` describe a node table, and there is none; give `nodes` (--nodes) as well")
	case o.Reading == FirstReading && o.Overrides != Overrides{}:
		return errors.New("format 1 has no `format`, `columns`, `id` or the like; run the spec into a new folder, without `format_version`")
	}
	return nil
}

// CheckTiming refuses the options that a contact list has no use for.
func CheckTiming(o Options, t Timing) error {
	switch {
	case o.Weight+o.Weights != "" || o.CountRepeats:
		return errors.New("under `contacts` every row is one contact, and has no weight; remove `weights`, `columns.weight` or `repeats`")
	case o.End != "" && t.Duration != 0:
		return errors.New("both `columns.end` and `contacts.duration` say how long a contact lasts; keep one of the two")
	case !(t.Unit >= 0 && t.Duration >= 0 && t.Unit+t.Duration <= math.MaxFloat64):
		return errors.New("the unit and the duration of contacts must be positive numbers")
	}
	return nil
}

// CheckFits refuses the overrides that would have no effect on a format.
func CheckFits(o Options, format string) error {
	isEdgeList := format == EdgeListFormat || format == KonectFormat
	isTable := isEdgeList || slices.Contains([]string{MatrixFormat, TwoModeFormat, AdjacencyListFormat, SifFormat}, format)
	switch {
	case o.Source+o.Weight+o.Time+o.End != "" && !isEdgeList:
		return fmt.Errorf("`columns` is for edge lists, and this file's format is %s; remove it, or set `format: edge_list`", format)
	case o.Matrix != "" && format != DlFormat:
		return fmt.Errorf("`matrix` is for UCINET's DL, and this file's format is %s; remove it", format)
	case o.Separator+o.Sheet+o.Missing != "" && !isTable:
		return fmt.Errorf("`separator`, `sheet` and `missing` are for tables, and this file's format is %s; remove them", format)
	}
	return nil
}

func listKeys(options map[string]string) string {
	return strings.Join(slices.Sorted(maps.Keys(options)), ", ")
}
