package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/disk"
)

func (l *loader) fileNetwork(v *value) *Network {
	v.only("file", "direction", "weights", "header", "nodes", "component")
	options := graphio.Options{Direction: v.get("direction").word("", graphio.Undirected, graphio.Influences, graphio.Follows)}
	if weights := v.get("weights"); weights != nil && weights.tag == "!!bool" {
		options.Unweighted = !weights.bool(true)
	} else {
		options.Weights = weights.string("")
	}
	header := "auto"
	if v.get("header") != nil {
		options.Header = new(v.get("header").bool(false))
		header = fmt.Sprint(*options.Header)
	}
	largest := v.get("component").word("all", "all", "largest") == "largest"
	file, nodes := l.input(v.get("file")), l.input(v.get("nodes"))
	options.Nodes = nodes.path
	key := fmt.Sprintf("%s %s %s %q %t %s %t", file.SHA256, nodes.SHA256, options.Direction, options.Weights, options.Unweighted, header, largest)
	return l.share(key, "file", path.Base(file.Name), func(n *Network) (*graph.Graph, error) {
		g, summary, err := graphio.ReadFile(file.path, options)
		if err != nil {
			return nil, err
		}
		weights := "unweighted"
		if summary.Weighted {
			weights = fmt.Sprintf("total weight %g", float32(summary.TotalWeight))
		}
		_, sizes := g.Components()
		n.Description += fmt.Sprintf(" (%s, %s, %s, %d self-loops dropped, %d duplicates merged, largest component %d of %d)",
			summary.Format, summary.Direction, weights, summary.SelfLoops, summary.Duplicates, slices.Max(sizes), g.Len())
		if n.Warnings = summary.Warnings; largest {
			g = g.LargestComponent()
		}
		return g, nil
	})
}

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN._+-]+|^\.`)

// input registers the file that v names, and rewrites v to the file's place in the dataset.
func (l *loader) input(v *value) Input {
	if input, done := l.resolved[v]; done || v == nil {
		return input
	}
	given := filepath.FromSlash(v.string(""))
	if l.confined && (!fs.ValidPath(v.text) || !strings.HasPrefix(v.text, "inputs/") || strings.Contains(v.text, `\`)) {
		v.fail("a stored spec may refer only to files in inputs/, not to %q; get an intact copy of the dataset", v.text)
	}
	input := Input{path: l.locate(given)}
	if i := slices.IndexFunc(l.inputs, func(known Input) bool { return known.path == input.path }); i >= 0 {
		input = l.inputs[i]
	} else {
		info, err := os.Stat(input.path)
		if err == nil && (!info.Mode().IsRegular() || info.Size() > graphio.MaxFileBytes) {
			err = fmt.Errorf("it is not a regular file of up to %d GiB", graphio.MaxFileBytes>>30)
		}
		if err == nil {
			input.Size, input.SHA256, err = disk.Digest(os.DirFS(filepath.Dir(input.path)), filepath.Base(input.path))
		}
		if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
			err = pathErr.Err
		}
		if err != nil {
			v.fail("cannot read %s: %v; check the path, which starts at the spec's folder", input.path, err)
		}
		base := unsafeInFileName.ReplaceAllString(filepath.Base(input.path), "_")
		input.Name = "inputs/" + base
		for copies := 2; slices.ContainsFunc(l.inputs, func(known Input) bool { return strings.EqualFold(known.Name, input.Name) }); copies++ {
			input.Name = fmt.Sprintf("inputs/%d-%s", copies, base)
		}
		l.inputs = append(l.inputs, input)
	}
	v.tag, v.text, l.resolved[v] = "!!str", input.Name, input
	return input
}

// locate also understands the backslashes of a spec that was written on Windows.
func (l *loader) locate(given string) string {
	if !filepath.IsAbs(given) {
		given = filepath.Join(filepath.Dir(l.file), given)
	}
	if _, err := os.Stat(given); err != nil {
		return filepath.Clean(strings.ReplaceAll(given, `\`, "/"))
	}
	return given
}

// Input is a file that a spec refers to.
type Input struct {
	Name   string // its path in a dataset, under inputs/
	Size   int64
	SHA256 string
	path   string // where it was read
}
