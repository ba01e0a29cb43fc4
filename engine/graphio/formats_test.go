package graphio

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// writers spell a directed, weighted network on the nodes 1 to n as a head, a line for each edge, and a foot.
var writers = map[string][3]string{
	"CSV":           {"Weight,Source,Target\n", "%[3]g,%[1]d,%[2]d\n", ""},
	"TSV":           {"from\tto\tweight\n", "%d\t%d\t%g\n", ""},
	"SNAP":          {"# Directed graph\n", "%d\t%d\t%g\n", ""},
	"KONECT":        {"% asym posweighted\n", "%d %d %g\n", ""},
	"NetworkX":      {"", "%d %d {'weight': %g}\n", ""},
	"GML":           {"graph [ directed 1\n", "edge [ source %d target %d weight %g ]\n", "]"},
	"GraphML":       {`<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed">`, `<edge source="%d" target="%d"><data key="w">%g</data></edge>`, "</graph></graphml>"},
	"GEXF":          {`<gexf><graph defaultedgetype="directed"><edges>`, `<edge source="%d" target="%d" weight="%g"/>`, "</edges></graph></gexf>"},
	"Pajek":         {"*Vertices <n>\n*Arcs\n", "%d %d %g\n", ""},
	"Matrix Market": {"%%MatrixMarket matrix coordinate real general\n<n> <n> <m>\n", "%d %d %g\n", ""},
	"Parquet":       {}, /* see write */
}

type line struct {
	from, to int
	weight   float64
}

func write(format string, n int, edges []line) string {
	w := writers[format]
	content := strings.NewReplacer("<n>", fmt.Sprint(n), "<m>", fmt.Sprint(len(edges))).Replace(w[0])
	for _, e := range edges {
		content += fmt.Sprintf(w[1], e.from, e.to, e.weight)
	}
	if content += w[2]; format != "Parquet" {
		return content
	}
	var out bytes.Buffer
	required := parquet.Repetitions.Required
	fields := schema.FieldList{schema.NewInt64Node("source", required, -1), schema.NewInt32Node("target", required, -1), schema.NewFloat64Node("weight", required, -1)}
	writer := file.NewParquetWriter(&out, schema.MustGroup(schema.NewGroupNode("schema", required, fields, -1)))
	for chunk := range slices.Chunk(edges, 20) {
		group := testkit.Must(writer.AppendBufferedRowGroupChecked())
		for _, e := range chunk {
			testkit.Must(testkit.Must(group.Column(0)).(*file.Int64ColumnChunkWriter).WriteBatch([]int64{int64(e.from)}, nil, nil))
			testkit.Must(testkit.Must(group.Column(1)).(*file.Int32ColumnChunkWriter).WriteBatch([]int32{int32(e.to)}, nil, nil))
			testkit.Must(testkit.Must(group.Column(2)).(*file.Float64ColumnChunkWriter).WriteBatch([]float64{e.weight}, nil, nil))
		}
	}
	testkit.Must(0, writer.Close())
	return out.String()
}

func TestEveryFormatReadsBackInAnyOrder(t *testing.T) {
	dir := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(7, 25).Draw(t, "n")
		var edges []line
		var want graph.Edges
		var names []string
		for i := range n + rapid.IntRange(0, 30).Draw(t, "more") {
			e := line{i%n + 1, rapid.IntRange(1, n).Draw(t, "to"), rapid.Float64Range(0.001, 1000).Draw(t, "weight")}
			edges, names = append(edges, e), append(names, fmt.Sprint(i+1))
			want.From, want.To, want.Weights = append(want.From, int32(e.from-1)), append(want.To, int32(e.to-1)), append(want.Weights, e.weight)
		}
		direction, pack := rapid.SampledFrom([]string{Undirected, Influences}).Draw(t, "direction"), rapid.Bool().Draw(t, "gzip")
		edges = rapid.Permutation(edges).Draw(t, "order")
		for format := range writers {
			content := write(format, n, edges)
			if pack {
				content = gzipped(content)
			}
			if got, _, err := read(dir, content, Options{Direction: direction}); got != spell(graph.New(n, want, direction != Undirected).WithLabels(names[:n], nil)) {
				t.Fatalf("%s gives %s (%v)", format, got, err)
			}
		}
	})
}
