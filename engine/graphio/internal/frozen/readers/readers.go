// Package readers has a reader for each format. A reader follows the record, and guesses nothing.
package readers

import (
	"bufio"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// OfTexts read the formats that have a grammar of their own. All others are tables.
var OfTexts = map[string]func(*collect.Builder, *bufio.Reader) error{
	record.GraphMLFormat: XML, record.GexfFormat: XML, record.GmlFormat: GML,
	record.PajekFormat: Pajek, record.MarketFormat: MatrixMarket,
	record.DlFormat: readDL, record.NodeLinkFormat: readNodeLink,
}

// OfTables read the formats that are tables, by their layout.
var OfTables = map[string]func(*collect.Builder, *files.Table) error{
	record.EdgeListFormat: readEdgeList, record.KonectFormat: readEdgeList,
	record.MatrixFormat: readMatrix, record.TwoModeFormat: readMatrix,
	record.AdjacencyListFormat: readAdjacencyList, record.SifFormat: readAdjacencyList,
}
