// Package graphio reads networks and node tables from the files that researchers have. It recognises a format by its
// content, and reads as a stream.
package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/charset"
	"github.com/zealot-sim/zealot/internal/problem"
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
	Header     *bool  // whether an edge list's first row names its columns
	Nodes      string // the path of a table of node attributes
	Reading    string // an earlier Summary.Reading of these files, so that nothing is guessed; or FirstReading
}

// Summary says how a file was read.
type Summary struct {
	Format, Direction     string
	SelfLoops, Duplicates int
	Weighted              bool
	TotalWeight           float64
	Warnings              []string
	Reading               string // a record of every guess, in JSON, for Options.Reading
}

// ReadFile reads a network. Its nodes are numbered in the order of their names. Errors name the file and the line.
func ReadFile(path string, options Options) (*graph.Graph, Summary, error) {
	given, err := parseReading(options.Reading)
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}
	b := newBuilder(options)
	b.reading = given
	if err := withFile(path, b.read); err != nil {
		return nil, Summary{}, err
	}
	if options.Nodes != "" {
		if err := withFile(options.Nodes, b.readNodeTable); err != nil {
			return nil, Summary{}, err
		}
	}
	g, err := b.build()
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}
	b.reading.Format = b.summary.Format
	b.summary.Reading = b.reading.String()
	return g, b.summary, nil
}

// lineError is a fault at a line of the file being read.
type lineError struct {
	line int
	error
}

func (e lineError) Unwrap() error { return e.error }

func atLine(line int, err error) error {
	if err == nil || errors.As(err, new(lineError)) {
		return err
	}
	return lineError{line, err}
}

func withFile(path string, read func(input) error) error {
	file, err := os.Open(path)
	if err != nil {
		return problem.New("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	switch info, err := file.Stat(); {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return problem.New("%s is not a regular file; give the path of a file", path)
	case info.Size() > MaxFileBytes:
		return problem.New("%s is larger than the limit of %d GiB; take a part of the network", path, MaxFileBytes>>30)
	default:
		err = read(io.NewSectionReader(file, 0, info.Size()))
		if at := (lineError{}); errors.As(err, &at) {
			return problem.New("%s:%d: %w", path, at.line, at.error)
		} else if err != nil {
			return problem.New("%s: %w", path, err)
		}
		return nil
	}
}

type input = *io.SectionReader

// open hands a file's content to the first function if it is Parquet, and as clean text to the second if not.
func open(file input, parquet func(input) error, plain func(*bufio.Reader) error) error {
	unpacked, err := decompress(file)
	if err != nil {
		return err
	}
	magic, _ := unpacked.Peek(4)
	switch string(magic) {
	case "PAR1":
		if _, err := file.ReadAt(magic, 0); err == nil && string(magic) == "PAR1" {
			return parquet(file)
		}
		return withSpooled(file, parquet)
	case "PK\x03\x04", "\xd0\xcf\x11\xe0":
		return errors.New("this is a zip archive or a spreadsheet; unpack it, or save the sheet as CSV")
	}
	in := bufio.NewReaderSize(charset.Decode(unpacked), maxLineBytes+1)
	head, err := in.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return errors.New("this is a binary file of an unknown kind; export the network as CSV, GraphML or GML")
	}
	return plain(in)
}

const sniffBytes = 1 << 16

var (
	xmlStart    = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)|html)`)
	marketStart = regexp.MustCompile(`(?i)^\s*%%? ?MatrixMarket`)
	pajekStart  = regexp.MustCompile(`(?im)^[ \t]*\*(vertices[ \t]+\d|(arcs|edges)(list)?[ \t]*$)`)
	gmlStart    = regexp.MustCompile(`(?i)(^|\s)graph\s*\[`)
	gmlComment  = regexp.MustCompile(`(?m)^[ \t]*[#%].*$`)
	otherStart  = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b[^\n]*\{)`)
)

func (b *builder) read(file input) error {
	return open(file, b.readParquet, func(in *bufio.Reader) error {
		switch b.reading.Format {
		case "GraphML", "GEXF":
			return b.readXML(in)
		case "Matrix Market":
			return b.readMatrixMarket(in)
		case "Pajek":
			return b.readPajek(in)
		case "GML":
			return b.readGML(in)
		case "edge list", "KONECT":
			return b.readEdgeList(in)
		}
		head, _ := in.Peek(1 << 13)
		switch {
		case xmlStart.Match(head):
			return b.readXML(in)
		case marketStart.Match(head):
			return b.readMatrixMarket(in)
		case pajekStart.Match(head):
			return b.readPajek(in)
		case gmlStart.Match(gmlComment.ReplaceAll(head, nil)):
			return b.readGML(in)
		case otherStart.Match(head):
			return fmt.Errorf("this looks like JSON or DOT, which Zealot does not read; export the network as CSV, GraphML or GML")
		}
		return b.readEdgeList(in)
	})
}
