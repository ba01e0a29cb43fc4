// Package graphio reads networks and node tables from the files that researchers have. It recognises a format by its
// content, checks that guess against every line, and records it.
package graphio

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/format1"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/readers"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/engine/graphio/internal/guess"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// ReadFile reads a network. Its nodes are numbered in the order of their names. Errors name the file and the line.
func ReadFile(path string, options Options) (*graph.Graph, Summary, error) {
	b, err := gather(path, options, nil)
	if err != nil {
		return nil, Summary{}, err
	}
	g, err := b.Build()
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}
	return g, b.Summary, nil
}

// gather reads the files, and notes how in the summary. The timing is nil unless their times count.
func gather(path string, options Options, timing *Timing) (*collect.Builder, error) {
	given, err := record.Parse(options.Reading)
	if err == nil {
		err = record.Check(options)
	}
	if err != nil {
		return nil, problem.New("%s: %w", path, err)
	}

	b, err := readFiles(path, options, timing, given)
	if err == nil && options.Reading == "" {
		b, err = mergeWholeNumbers(b, path, timing)
	}
	if err != nil {
		return nil, err
	}

	if options.Reading == "" {
		guess.DoubtSpellings(b)
	}
	b.Summary.Reading = b.Reading.String()
	return b, nil
}

func readFiles(path string, options Options, timing *Timing, given record.Reading) (*collect.Builder, error) {
	b := collect.New(options, given)
	b.Extension = strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz")))
	network, nodes := readNetwork, readNodeTable
	if given.FirstRelease {
		network, nodes = format1.ReadNetwork, format1.ReadNodeTable
	}
	if timing != nil {
		b.Contacts, network = &collect.Contacts{Timing: *timing}, readContactList
	}

	err := files.WithFile(path, func(file files.Input) error { return network(b, file) })
	if err == nil && options.Nodes != "" {
		err = files.WithFile(options.Nodes, func(file files.Input) error { return nodes(b, file) })
	}
	return b, err
}

// settleFormat leaves that of a table open, unless it is given.
func settleFormat(b *collect.Builder, file files.Input) (err error) {
	b.Reading.Format = cmp.Or(b.Reading.Format, record.FormatsByOption[b.Options.Format])
	if b.Reading.Format == "" {
		b.Reading.Format, err = guess.Format(file)
	}
	return err
}

func readNetwork(b *collect.Builder, file files.Input) error {
	if err := settleFormat(b, file); err != nil {
		return err
	}
	read := readers.OfTexts[b.Reading.Format]
	if read == nil {
		return readTable(b, file)
	}

	if err := record.CheckFits(b.Options, b.Reading.Format); err != nil {
		return err
	}
	in, err := files.OpenText(file)
	if err != nil {
		return err
	}
	b.Summary.Format = b.Reading.Format
	err = read(b, in)
	b.Reading.Format = b.Summary.Format
	return err
}

func readTable(b *collect.Builder, file files.Input) error {
	guessing := b.Reading.Edges == nil
	if guessing {
		b.Reading.Edges = &record.Layout{Separator: record.SeparatorsByOption[b.Options.Separator], Sheet: b.Options.Sheet, IsNew: true}
		b.Reading.Edges.Typed = b.Contacts != nil
	}
	return guess.OpeningFor(guess.EdgeSheets).WithTable(file, b.Reading.Edges, func(t *files.Table) error {
		if guessing {
			if err := guess.Layout(b, t); err != nil {
				return err
			}
		}
		if err := record.CheckFits(b.Options, b.Reading.Format); err != nil {
			return err
		}
		b.Summary.Format = b.Reading.Format + t.Place
		if b.Summary.Format == record.EdgeListFormat+files.InParquet {
			b.Summary.Format = "Parquet" // a released value
		}
		b.DefaultWay = t.Declared
		if err := readers.OfTables[b.Reading.Format](b, t); err != nil {
			return err
		}
		if guessing {
			return b.CheckMarks(t)
		}
		return nil
	})
}

// mergeWholeNumbers reads the files again if they spell one number in two ways, as pandas and R do in a column with gaps.
func mergeWholeNumbers(b *collect.Builder, path string, timing *Timing) (*collect.Builder, error) {
	twin, hasFractions := guess.Twin(&b.Nodes)
	switch {
	case twin == "" || (b.Reading.Edges == nil && b.Reading.Nodes == nil):
		return b, nil
	case hasFractions:
		b.Warn("%s and %s are read as two nodes; if they are one, spell it in one way", lexical.WholeName([]byte(twin)), twin)
		return b, nil
	}
	b.Reading.WholeNumbers = true
	merged, err := readFiles(path, b.Options, timing, b.Reading)
	merged.Summary.Times = b.Summary.Times
	merged.Summary.Warnings = slices.Concat(b.Doubts, merged.Summary.Warnings)
	merged.Warn("names such as %s and %s are read as one node; if they are two, rename one", lexical.WholeName([]byte(twin)), twin)
	return merged, err
}
