package graphio

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func inputOf(content []byte) files.Input {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

var largeCount = regexp.MustCompile(`(?im)(vertices\s+"?\+?|^\W*|\bn[rc]?[\s=]+)\d{5,8}\b`)

// fuzz checks that a parser neither panics nor hangs, that what it accepts is a sound graph, and that the record of the
// reading gives that graph again.
func fuzz(f *testing.F, options Options, parse func(*collect.Builder, files.Input) error) {
	for _, form := range forms {
		f.Add([]byte(form[0]))
	}
	for _, c := range allExamples() {
		f.Add([]byte(c.content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if largeCount.Match(content) {
			return // millions of isolated nodes are valid, and slow
		}
		b := collect.New(options, record.Reading{})
		if parse(b, inputOf(content)) != nil {
			return
		}
		g, err := b.Build()
		if err != nil {
			return
		}
		_, _, weights := g.Adjacency()
		for _, w := range weights {
			if !(w > 0 && w < 1e200) {
				t.Fatalf("the weight %g was accepted", w)
			}
		}

		recorded, err := record.Parse(b.Reading.String())
		again := collect.New(options, recorded)
		if err == nil {
			err = parse(again, inputOf(content))
		}
		if err != nil {
			t.Fatalf("the reading %s fails: %v", b.Reading, err)
		}
		if h, err := again.Build(); err != nil || spell(h) != spell(g) {
			t.Fatalf("the reading %s gives another graph (%v)", b.Reading, err)
		}
	})
}

func fuzzFormat(f *testing.F, format string) {
	fuzz(f, with(Overrides{Format: format}), readNetwork)
}

func FuzzAnyFile(f *testing.F)       { fuzzFormat(f, "") }
func FuzzEdgeList(f *testing.F)      { fuzzFormat(f, "edge_list") }
func FuzzAdjacencyList(f *testing.F) { fuzzFormat(f, "adjacency_list") }
func FuzzSIF(f *testing.F)           { fuzzFormat(f, "sif") }
func FuzzMatrix(f *testing.F)        { fuzzFormat(f, "matrix") }
func FuzzTwoModeMatrix(f *testing.F) { fuzzFormat(f, "two_mode_matrix") }
func FuzzDL(f *testing.F)            { fuzzFormat(f, "dl") }
func FuzzNodeLink(f *testing.F)      { fuzzFormat(f, "node_link") }
func FuzzGML(f *testing.F)           { fuzzFormat(f, "gml") }
func FuzzXML(f *testing.F)           { fuzzFormat(f, "graphml") }
func FuzzPajek(f *testing.F)         { fuzzFormat(f, "pajek") }
func FuzzMatrixMarket(f *testing.F)  { fuzzFormat(f, "matrix_market") }

func FuzzNodeTable(f *testing.F) {
	fuzz(f, none, func(b *collect.Builder, file files.Input) error {
		_ = b.AddEdge([]byte("a"), []byte("1"), nil, record.Undeclared)
		b.Reading.Format = record.EdgeListFormat
		return readNodeTable(b, file)
	})
}

// FuzzSheet varies the XML of a sheet, as a changed byte in the packed workbook would only fail its checksum.
func FuzzSheet(f *testing.F) {
	const sheetPath = "xl/worksheets/sheet1.xml"
	packed := writeWorkbook(map[string][][]any{"Sheet1": {{"from", "to", "weight"}, {"a", 2, 0.5}}})
	original := testkit.Must(zip.NewReader(strings.NewReader(packed), int64(len(packed))))
	f.Add(testkit.Must(fs.ReadFile(original, sheetPath)))
	f.Fuzz(func(t *testing.T, sheet []byte) {
		var book bytes.Buffer
		w := zip.NewWriter(&book)
		for _, file := range original.File {
			if file.Name != sheetPath {
				testkit.Check(t, w.Copy(file))
			}
		}
		testkit.Must(testkit.Must(w.Create(sheetPath)).Write(sheet))
		testkit.Check(t, w.Close())

		b := collect.New(none, record.Reading{})
		if readNetwork(b, inputOf(book.Bytes())) == nil && b.Reading.Edges.Sheet != "Sheet1" {
			t.Fatalf("the reading is %s", b.Reading)
		}
	})
}
