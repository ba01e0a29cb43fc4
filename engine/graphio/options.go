package graphio

import (
	"errors"
	"fmt"
	"maps"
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
}

// The formats, as Summary.Format and stored readings name them.
const (
	edgeListFormat      = "edge list"
	konectFormat        = "KONECT"
	adjacencyListFormat = "adjacency list"
	matrixFormat        = "adjacency matrix"
	twoModeFormat       = "two-mode matrix"
	sifFormat           = "SIF"
	dlFormat            = "UCINET DL"
	nodeLinkFormat      = "node-link JSON"
	graphMLFormat       = "GraphML"
	gexfFormat          = "GEXF"
	gmlFormat           = "GML"
	pajekFormat         = "Pajek"
	marketFormat        = "Matrix Market"
)

var formatsByOption = map[string]string{
	"edge_list": edgeListFormat, "adjacency_list": adjacencyListFormat, "matrix": matrixFormat, "two_mode_matrix": twoModeFormat,
	"sif": sifFormat, "dl": dlFormat, "node_link": nodeLinkFormat, "graphml": graphMLFormat, "gexf": gexfFormat, "gml": gmlFormat,
	"pajek": pajekFormat, "matrix_market": marketFormat,
}

var separatorsByOption = map[string]string{"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "blanks": " "}

// Formats lists the values of Overrides.Format.
func Formats() []string { return slices.Sorted(maps.Keys(formatsByOption)) }

// Separators lists the values of Overrides.Separator.
func Separators() []string { return slices.Sorted(maps.Keys(separatorsByOption)) }

func (o Options) check() error {
	switch {
	case o.Format != "" && formatsByOption[o.Format] == "":
		return fmt.Errorf("there is no format %q; use one of %s", o.Format, strings.Join(Formats(), ", "))
	case o.Separator != "" && separatorsByOption[o.Separator] == "":
		return fmt.Errorf("there is no separator %q; use one of %s", o.Separator, strings.Join(Separators(), ", "))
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

// checkFits refuses the overrides that would have no effect on a format.
func (o Options) checkFits(format string) error {
	isEdgeList := format == edgeListFormat || format == konectFormat
	switch {
	case o.Source+o.Weight != "" && !isEdgeList:
		return fmt.Errorf("`columns` is for edge lists, and this file's format is %s; remove it, or set `format: edge_list`", format)
	case o.Matrix != "" && format != dlFormat:
		return fmt.Errorf("`matrix` is for UCINET's DL, and this file's format is %s; remove it", format)
	case o.Separator+o.Sheet+o.Missing != "" && textReaders[format] != nil:
		return fmt.Errorf("`separator`, `sheet` and `missing` are for tables, and this file's format is %s; remove them", format)
	}
	return nil
}
