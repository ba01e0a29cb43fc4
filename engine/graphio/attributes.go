package graphio

import (
	"strconv"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/readers"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/engine/graphio/internal/guess"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// ReadAttributes reads the table options.Nodes for a graph that has no file, and whose nodes are 0 to n-1. It returns
// each node's attributes.
func ReadAttributes(n int, options Options) ([][]graph.Attribute, Summary, error) {
	given, err := record.Parse(options.Reading)
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", options.Nodes, err)
	}
	given.Format = record.EdgeListFormat // as every reading names one
	given.WholeNumbers = true
	b := collect.New(options, given)
	for v := range n {
		if err := b.AddNodes(strconv.AppendInt(nil, int64(v), 10)); err != nil {
			return nil, Summary{}, err
		}
	}

	if err := files.WithFile(options.Nodes, func(file files.Input) error { return readNodeTable(b, file) }); err != nil {
		return nil, Summary{}, err
	}
	if len(b.Nodes.List) > n {
		return nil, Summary{}, problem.New("%s: the graph has no node %q; number the rows from 0 to %d in the column of ids",
			options.Nodes, problem.Clip(b.Nodes.List[n]), n-1)
	}
	b.Summary.Reading = b.Reading.String()
	return append(b.Attributes, make([][]graph.Attribute, n-len(b.Attributes))...), b.Summary, nil
}

func readNodeTable(b *collect.Builder, file files.Input) error {
	guessing := b.Reading.Nodes == nil
	if guessing {
		b.Reading.Nodes = &record.Layout{Sheet: b.Options.NodesSheet, IsNew: true}
	}
	return guess.OpeningFor(guess.NodeSheets).WithTable(file, b.Reading.Nodes, func(t *files.Table) error {
		if guessing {
			if err := guess.NodeLayout(b, t); err != nil {
				return err
			}
		}
		return readers.NodeTable(b, t)
	})
}
