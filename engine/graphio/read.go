// Package graphio reads networks and node tables from the files that researchers have. It recognises a format by its
// content, checks that guess against every line, and records it.
package graphio

import (
	"bufio"
	"cmp"
	"path/filepath"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Summary says how a file was read.
type Summary struct {
	Format, Direction     string
	SelfLoops, Duplicates int
	Weighted              bool
	TotalWeight           float64
	Columns               string // which columns of a table became what
	Warnings              []string
	Reading               string // a record of every guess, in JSON, for Options.Reading
}

// ReadFile reads a network. Its nodes are numbered in the order of their names. Errors name the file and the line.
func ReadFile(path string, options Options) (*graph.Graph, Summary, error) {
	given, err := parseReading(options.Reading)
	if err == nil {
		err = options.check()
	}
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}

	b, err := readFiles(path, options, given)
	if err == nil && options.Reading == "" {
		b, err = b.mergeWholeNumbers(path)
	}
	if err != nil {
		return nil, Summary{}, err
	}

	if options.Reading == "" {
		b.doubtSpellings()
	}

	g, err := b.build()
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}
	b.summary.Reading = b.reading.String()
	return g, b.summary, nil
}

func readFiles(path string, options Options, given reading) (*builder, error) {
	b := newBuilder(options, given)
	b.extension = strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz")))
	readNetwork, readNodes := b.readNetwork, b.readNodeTable
	if given.FirstRelease {
		readNetwork, readNodes = b.readFirst, b.readFirstNodeTable
	}

	err := withFile(path, readNetwork)
	if err == nil && options.Nodes != "" {
		err = withFile(options.Nodes, readNodes)
	}
	return b, err
}

func (b *builder) readNetwork(file input) error {
	b.reading.Format = cmp.Or(b.reading.Format, formatsByOption[b.options.Format])
	if b.reading.Format == "" {
		var err error
		b.reading.Format, err = recognise(file)
		if err != nil {
			return err
		}
	}
	read := textReaders[b.reading.Format]
	if read == nil {
		return b.readTable(file)
	}

	if err := b.options.checkFits(b.reading.Format); err != nil {
		return err
	}
	in, err := openText(file)
	if err != nil {
		return err
	}
	b.summary.Format = b.reading.Format
	err = read(b, in)
	b.reading.Format = b.summary.Format
	return err
}

// textReaders read the formats that have a grammar of their own. All others are tables.
var textReaders = map[string]func(*builder, *bufio.Reader) error{
	graphMLFormat: (*builder).readXML, gexfFormat: (*builder).readXML, gmlFormat: (*builder).readGML,
	pajekFormat: (*builder).readPajek, marketFormat: (*builder).readMatrixMarket,
	dlFormat: (*builder).readDL, nodeLinkFormat: (*builder).readNodeLink,
}

var tableReaders = map[string]func(*builder, *table) error{
	edgeListFormat: (*builder).readEdgeList, konectFormat: (*builder).readEdgeList,
	matrixFormat: (*builder).readMatrix, twoModeFormat: (*builder).readMatrix,
	adjacencyListFormat: (*builder).readAdjacencyList, sifFormat: (*builder).readAdjacencyList,
}

func (b *builder) readTable(file input) error {
	guessing := b.reading.Edges == nil
	if guessing {
		b.reading.Edges = &layout{Separator: separatorsByOption[b.options.Separator], Sheet: b.options.Sheet, isNew: true}
	}
	return b.withTable(file, b.reading.Edges, edgeSheets, func(t *table) error {
		if guessing {
			if err := b.guessLayout(t); err != nil {
				return err
			}
		}
		if err := b.options.checkFits(b.reading.Format); err != nil {
			return err
		}
		b.summary.Format = b.reading.Format + t.place
		if b.summary.Format == edgeListFormat+inParquet {
			b.summary.Format = "Parquet" // a released value
		}
		b.declared = t.Declared
		if err := tableReaders[b.reading.Format](b, t); err != nil {
			return err
		}
		if guessing {
			return b.checkMarks(t)
		}
		return nil
	})
}
