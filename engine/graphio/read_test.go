package graphio

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// spell lists a graph as "a-b" or "a>b", with ":weight", and isolated nodes by themselves.
func spell(g *graph.Graph) string {
	var items []string
	for v := range g.Len() {
		sources, weights := g.Sources(v)
		if len(sources)+g.Degree(v) == 0 {
			items = append(items, g.Name(v))
		}
		for i, u := range sources {
			if g.Directed() || int(u) < v {
				items = append(items, g.Name(int(u))+map[bool]string{true: ">", false: "-"}[g.Directed()]+g.Name(v))
				if weights != nil {
					items[len(items)-1] += fmt.Sprint(":", weights[i])
				}
			}
		}
	}
	return strings.Join(items, " ")
}

func read(dir, content string, o Options) (string, Summary, error) {
	g, s, err := ReadFile(testkit.Write(dir, "net", content), o)
	if err != nil {
		return "", s, err
	}
	return spell(g), s, nil
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	testkit.Must(w.Write([]byte(content)))
	_ = w.Close()
	return out.String()
}

var forms = [][2]string{
	{"é,b\nb,c\n", "b-c b-é"},
	{"My network\n\nSource,Target\na,b\n\n,\nb,c", "a-b b-c"},
	{"My network of friends\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4"},
	{"Friends;;\nTARGET;kind;source;Weight\nb;x;a;0,5\n\"c;d\";y;b;2\n", "a-b:0.5 b-c;d:2"},
	{"sep=;\na;b\n", "a-b"},
	{"from to\n1 2\n", "1-2"},
	{"x y\n1 2\n2 3\n", "1-2 2-3"},
	{",source,target\n0,a,b\n1,b,c\n", "a-b b-c"},
	{"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a-b b-c"},
	{"Ann Lee\tC#\nC#\tBo Day\n", "Ann Lee-C# Bo Day-C#"},
	{"\"Lee, \"\"Ann\"\"\",\"two\nlines\"\nb,c\n", "b-c Lee, \"Ann\"-two\nlines"},
	{"007 7\n7 10\n", "007-7 7-10"},
	{"9007199254740993 9007199254740992\n10 9\n", "9-10 9007199254740992-9007199254740993"},
	{"# Directed graph\n# FromNodeId\tToNodeId\n5\t1\n", "5>1"},
	{"# Undirected graph\n1 2 # a remark\n2 1\n", "1-2"},
	{"% asym posweighted\n1 2 3 1300000000\n1 2 1 1300000001\n", "1>2:4"},
	{"% sym unweighted\n1 2 1 1300000000\n", "1-2"},
	{"% bip unweighted\n1 1\n", "left-1-right-1"},
	{"a b {'color': 'x y', 'weight': 0.5}\nb c {}\n", "a-b:0.5 b-c:1"},
	{"1 2 0,5\n2 3 1,5\n", "1-2:0.5 2-3:1.5"},
	{"a\u00a0b\tc\t1,250.25\nc\td\t1.250,5\na b\td\t1\u00a0250\n", "a b-c:1250.25 a b-d:1250 c-d:1250.5"},
	{"a b 0\nb c 2\nd d 1\n", "a b-c:2 d"},
	{"Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "a>b c>b b>c"},
	{"graph [ node [ id 1 label \"x\" ] edge [ source 1 target 2 value 2 ] edge [ source 2 target 1 value 1 graphics [ w 1 ] ] node [ id 3 ] ]", "1-2:3 3"},
	{"Creator \"me\"\ngraph\n[\n edge [ source 1 target 2 ]\n directed 1\n]\n", "1>2"},
	{`<?xml version="1.0" encoding="ISO-8859-1"?><graphml><key id="d" for="edge" attr.name="weight"><default>2</default></key><graph edgedefault="undirected">` +
		`<edge source="a" target="b" directed="true"><data key="d">3</data></edge><edge source="b" target="é"/></graph></graphml>`, "a>b:3 é>b:2 b>é:2"},
	{`<gexf><graph defaultedgetype="directed"><nodes><node id="z"/></nodes><edges><edge source="a" target="b" weight="2"/><edge source="b" target="c"/></edges></graph></gexf>`, "a>b:2 b>c:1 z"},
	{"%MatrixMarket matrix coordinate real general\n% c\n3 3 1\n2 1 0.5\n", "2>1:0.5 3"},
	{"%%MatrixMarket matrix array real symmetric\n2 2\n0\n3\n0\n", "1-2:3"},
	{"*Vertices 4\n*Arcs\n*Edgeslist\n1 2 3\n", "1-2 1-3 4"},
	{"% c\n*vertices 3\n1 \"A b\" 0.1 0.2\n*Arcs :1\n1 2 2\n*Arcs :2\n1 2 1 c Blue\n*Edges\n2 3\n", "1>2:3 3>2:1 2>3:1"},
}

func TestFormsGiveTheRightGraphHoweverTheyAreSaved(t *testing.T) {
	dir := t.TempDir()
	for _, form := range forms {
		for way, content := range map[string]string{
			"clean": form[0], "BOM and CRLF": "\ufeff" + strings.ReplaceAll(form[0], "\n", "\r\n"), "CR": strings.ReplaceAll(form[0], "\n", "\r"),
			"UTF-16": testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(form[0])), "gzip": gzipped(form[0]),
			"UTF-16BE": testkit.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(form[0])),
			"Latin-1":  testkit.Must(charmap.ISO8859_1.NewEncoder().String(form[0])),
		} {
			if got, _, err := read(dir, content, Options{}); got != form[1] {
				t.Errorf("%q, %s: got %q (%v), want %q", form[0], way, got, err, form[1])
			}
		}
	}
}

func TestBadFilesAreRefusedWithTheLineAndTheCause(t *testing.T) {
	dir := t.TempDir()
	for _, c := range [][2]string{
		{"", "holds no nodes"}, {"a b 1\nb c -2\n", "net:2: the weight -2 is negative"}, {"a,b,1\n\nb,c,NaN\n", "net:3: the weight \"NaN\""},
		{"a,b,1\nb,c,\n", "net:2: the edge has no weight"}, {"a b\nb c 2\n", "net:2: the line has 3 fields"}, {"a b\nb c\nc\n", "net:3: an edge needs two"},
		{"a\tb\t1,234\n", "decimals or thousands"}, {"a,b\n\"b,c\nc,d\n", "net:2: a quote opens"},
		{"a b\n" + strings.Repeat("x", files.MaxLineBytes+1), "net:2: the line is longer"}, {"graph [" + strings.Repeat("a [", 100), "nested more than"},
		{"graph [\nedge [ source 1", "net:2: the file ends"}, {"<graphml>" + strings.Repeat("<a>", 100), "nested more than"},
		{"<graphml>\n<graph>\n<edge source='a'/>", "net:3: a node has no name"}, {"<graphml><a b='" + strings.Repeat("x", files.MaxLineBytes), "longer than 1 MiB"},
		{`<!DOCTYPE g [<!ENTITY x SYSTEM "net">]><graphml><graph><node id="&x;"/></graph></graphml>`, "not well formed"},
		{"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "declares 2 entries and holds 1"}, {"*Vertices 2\n*Edges\n1 3\n", "net:3: \"3\" is not a node"},
		{"*Vertices 2000000000\n", "the limit"}, {gzipped(strings.Repeat("\n", 64<<20)), "unpacks to more than"}, {gzipped("a b\nb c\n")[:25], "gzip data are damaged"},
		{"PK\x03\x04", "spreadsheet"}, {"PAR1 and nothing", "Parquet file is damaged"}, {`{"nodes": []}`, "JSON"}, {"<html></html>", "web page"},
	} {
		if _, _, err := read(dir, c[0], Options{}); err == nil || !strings.Contains(err.Error(), c[1]) || !problem.Is(err) {
			t.Errorf("%.60q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestOptionsAndWarnings(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct {
		content       string
		options       Options
		want, warning string
	}{
		{"a b\nb a\nb c\n", Options{}, "a-b b-c", "`direction`"},
		{"a b\n", Options{Direction: Follows}, "b>a", ""},
		{"source,target,calls\na,b,3\n", Options{}, "a-b", "`weights`"},
		{"source,target,calls\na,b,3\n", Options{Weights: "calls"}, "a-b:3", ""},
		{"a b -1\n", Options{Unweighted: true}, "a-b", "values of 0 or less"},
		{"who,whom\na,b\nb,c\nc,a\n", Options{}, "a-b a-c b-c who-whom", "`header`"},
		{"0 2\n2 0\n", Options{Header: new(false)}, "0-2", ""},
	} {
		got, s, err := read(dir, c.content, c.options)
		if warnings := strings.Join(s.Warnings, ""); got != c.want || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("%q: got %q, %q, %v", c.content, got, warnings, err)
		}
	}
	if _, _, err := read(dir, "source,target,calls\na,b,3\n", Options{Weights: "cals"}); err == nil || !strings.Contains(err.Error(), `did you mean "calls"`) {
		t.Error(err)
	}
}

func TestNodeTables(t *testing.T) {
	dir := t.TempDir()
	edges := testkit.Write(dir, "edges", "a b\n")
	for table, want := range map[string]string{
		"name,side\nb,l\nc,\n": "[] [{side l}] []", "People\n\nSide;ID;Label\r\n\"l;x\";a;Ann\r\n": "[{Side l;x} {label Ann}] [] []", "a 4\nb 5\n": "[{value 4}] [{value 5}] []",
		"id,side\na,l\na,r\n": `nodes:3: node "a" has a row already`, "id,side\nx,l\n": "no row names a node",
	} {
		g, _, err := ReadFile(edges, Options{Nodes: testkit.Write(dir, "nodes", table)})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(g.Attributes(0), g.Attributes(1), g.Attributes(2))
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", table, got, want)
		}
	}
}

func TestRealNetworks(t *testing.T) {
	for _, row := range testkit.ReadCSV(testkit.Shared(t, "networks/expected.csv")) {
		g, s, err := ReadFile(testkit.Shared(t, "networks/"+row["file"]), Options{Direction: strings.Replace(" "+row["direction"], " directed", " "+Influences, 1)[1:]})
		testkit.Check(t, err)
		_, sizes := g.Components()
		total := ""
		if s.Weighted {
			total = strings.TrimSuffix(fmt.Sprintf("%.6f", s.TotalWeight), ".000000")
		}
		got := fmt.Sprintln(g.Len(), g.EdgeCount(), s.SelfLoops, s.Duplicates, s.Weighted, slices.Max(sizes), total)
		if want := fmt.Sprintln(row["nodes"], row["edges"], row["self_loops"], row["duplicates"], row["weighted"], row["largest_component"], row["total_weight"]); got != want || s.Warnings != nil {
			t.Errorf("%s: got %s%q, want %s", row["file"], got, s.Warnings, want)
		}
	}
	for edges, nodes := range map[string]string{"quaker-edges.csv": "quaker-nodes.csv", "email-Eu-core.txt": "email-Eu-core-department-labels.txt"} {
		g, _, err := ReadFile(testkit.Shared(t, "networks/"+edges), Options{Nodes: testkit.Shared(t, "networks/"+nodes)})
		testkit.Check(t, err)
		for v := range g.Len() {
			if len(g.Attributes(v)) == 0 {
				t.Fatalf("%s: node %s has no attributes", nodes, g.Name(v))
			}
		}
	}
}
