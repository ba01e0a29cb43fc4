package graphio

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// example is a file, and the graph that it must give, or "" for a refusal. says is a part of the warning or the refusal;
// without it there must be none.
type example struct {
	content    string
	options    Options
	want, says string
}

func with(o Overrides) Options { return Options{Overrides: o} }

var (
	none       = Options{}
	unweighted = Options{Unweighted: true}
)

const kite = "1-2 1-3 2-3 3-4 4-5"

var edgeLists = []example{
	{"20 1 2\n20 1 3\n40 2 3\n60 3 4\n80 4 5\n", none, kite, "taken for a time"},
	{"20\t1\t2\tA\tB\n20\t1\t3\tA\tB\n40\t2\t3\tB\tB\n60\t3\t4\tB\tA\n80\t4\t5\tA\tA\n", unweighted, kite, "taken for a time"},
	{"1,6,4\n5,10,6\n1,10,7\n5,9,6\n3,6,8\n3,10,4\n1,9,7\n2,7,6\n", none,
		"1-6:4 3-6:8 2-7:6 1-9:7 5-9:6 1-10:7 3-10:4 5-10:6", "as if column 1 were a time"},
	{"2020-01-01 10:00 1 2\n2020-01-01 11:00 2 3\n", none, "1-2 2-3", "columns 3 and 4"},
	{"2020-01-01,a,b\n2020-01-02,b,c\n", none, "a-b b-c", "taken for a time"},
	{"0,a,b\n1,b,c\n", none, "a-b b-c", "row number"},
	{"1 1 2\n2 1 3\n3 2 4\n4 3 5\n5 5 6\n6 4 3\n", none, "1-2:3 2-3:4 3-4:5 5 4-6:3", "as if column 1 were a time"},
	{"time,who,whom\n5,a,b\n6,b,c\n", none, "a-b b-c", `column 2 ("who")`},
	{"t i j\n5 1 2\n6 2 3\n", none, "1-2 2-3", ""},
	{"# t i j\n5 1 2\n6 2 3\n", none, "1-2 2-3", ""},
	{"source,target,timestamp\na,b,17\n", none, "a-b", ""},
	{"a b 1600000000123\nb c 1500000000000\n", none, "a-b b-c", "taken for times"},
	{"a,b,2020-01-01 10:00\nb,c,2020-01-02 11:00\n", none, "a-b b-c", "taken for times"},
	{"a b 1999\nb c 1987\n", none, "a-b:1999 b-c:1987", "may be times"},
	{"a b 2 1600000000\nb c 3 1600000001\n", none, "a-b:2 b-c:3", ""},
	{"a,b,friend\nb,c,kin\n", none, "a-b b-c", "not read as the weight"},
	{"from,to,weight\na,b,2\nc,NA,NA\nNaN,d,\n", none, "a-b:2 c d", "NA or NaN is taken for a missing"},
	{"from,to\nZA,NA\nNA,AO\n", none, "AO-NA NA-ZA", ""},
	{"from,to\nann,NA\n", with(Overrides{Missing: "false"}), "NA-ann", ""},
	{"from,to\nann,NULL\n", none, "NULL-ann", `"NULL" is read as a node`},
	{"from,to\nann,NULL\n", with(Overrides{Missing: "NULL"}), "ann", ""},
	{"from,to\n1,2.0\n2,1e+05\n100000,3.0\n", none, "1-2 2-100000 3-100000", "2 and 2.0 are read as one"},
	{"from,to\n1,1.0\n1.1,1\n", none, "1-1.0 1-1.1", "two nodes"},
	{"from,to\nAnn,Bo\nBo,ann.\n", none, "Ann-Bo Bo-ann.", `"Ann" and "ann." are read as two`},
	{"from,to\n\u00e9,b\nb,e\u0301\n", none, "b-e\u0301 b-\u00e9", "two nodes"},
	{"0,1\na,b\nb,c\n", none, "a-b b-c", "pandas"},
	{"0,1\n1,2\n2,3\n", none, "0-1 1-2 2-3", "pandas"},
	{"0,1\n0,2\n1,2\n", none, "0-1 0-2 1-2", ""},
	{",0,1,2\n0,1,2,0.5\n1,2,3,4\n", none, "1-2 2-3", "`weights`"},
	{",0,1\n0,0,1\n1,0,2\n2,0,3\n", none, "0-1 0-2 0-3", "source and target"},
	{"Unnamed: 0,a,b\n0,x,y\n1,y,z\n", none, "x-y y-z", `column 2 ("a")`},
	{"\"V1\",\"V2\"\n\"a\",\"b\"\n", none, "a-b", "names of the columns"},
	{"v1,v2\nv2,v3\n", none, "v1-v2 v2-v3", ""},
	{"node1,node2\nnode2,node3\n", none, "node1-node2 node2-node3", ""},
	{"4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", none, "1-2 1-3 2-3 1-4 2-4 3-4", "size"},
	{"3 2\n1 2 0.5\n2 3 4\n", none, "1-2:0.5 2-3:4", "size"},
	{"3\n2\n0 1\n1 2\n", none, "0-1 1-2", "size"},
	{"3 3 2\n1 2 5\n2 3 4\n", none, "1-2:5 2-3:4", "size"},
	{"3 2\n1 2\n1 3\n", none, "1-2 1-3 2-3", "first row"},
	{"ego,alter,tie\na,b,TRUE\na,c,FALSE\na,d,FALSE\nb,c,TRUE\nb,d,FALSE\nc,d,FALSE\n", none, "a-b b-c d", "every pair"},
	{"a b 1\na c 0\na d 0\nb c 1\nb d 0\nc d 0\n", unweighted, "a-b b-c d", "every pair"},
	{"Var1,Var2,Freq\na,a,0\nb,a,3\na,b,0\nb,b,0\n", none, "a-b:3", "every pair"},
	{"from,to,close\na,b,0\nb,c,1\n", none, "a-b b-c", "rows with a 0 are edges too"},
	{"(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {}\n", none, "(0, 0)-(0, 1):2 (0, 1)-(1, 1):1", ""},
	{"Ann Lee Bo Day {}\n", none, "", "spaces stand both within names"},
	{"Ann Lee Bo Day\nBo Day Cy Roe\n", unweighted, "", "spaces within names"},
	{"sep=§\na§b\n", none, "", "no ASCII character"},
	{"p q 1 2\n", none, "p-q:1", ""},
	{"from,to,note\na,b,see graph [2]\n", none, "a-b", ""},
	{"a,b\n#c,a\n", none, "a-b", "skipped as comments"},
	{"id,label\n1,Ann\n2,Bo\n", none, "", "table of nodes"},
	{"a b 1\nb c -1\n", none, "", "no hostile ties; remove"},
	{"% sym positive\n1 2\n2 3 4\n1 2\n", none, "1-2:2 2-3:4", ""},
	{"% sym unweighted\n1 2 1 10\n2 3 +1 11\n2 1 -1 12\n1 3 1 13\n1 3 -1 14\n1 3 1 15\n", none, "1-3 2-3", "2 edges are removed"},
	{"% asym dynamic\n1 2 1 10\n2 1 1 11\n1 2 -1 12\n", unweighted, "2>1", "removed"},

	{"5 a 2 b\n", with(Overrides{Source: "2", Target: "4", Weight: "3"}), "a-b:2", ""},
	{"Title\nx;y;n\na;b;3\n", with(Overrides{Source: "y", Target: "X", Weight: "n"}), "a-b:3", ""},
	{"a b 1600000000\n", with(Overrides{Weight: "3"}), "a-b:1.6e+09", ""},
	{"0 1 1\n1 0 0\n1 0 0\n", with(Overrides{Format: "edge_list"}), "0-1:1", "weight 0"},
	{"a,b;c,d\n", with(Overrides{Separator: "comma", Source: "1", Target: "3"}), "a-d", ""},
	{"from,to\na,b\n", with(Overrides{Source: "frm", Target: "to"}), "", `did you mean "from"`},
	{"a b\n", with(Overrides{Source: "0", Target: "1"}), "", "a position from 1 to 2"},
	{"a b\n", with(Overrides{Source: "1"}), "", "both source and target"},
	{"a b\n", with(Overrides{Sheet: "x"}), "", "no .xlsx"},
	{"graph [ node [ id 1 ] ]", with(Overrides{Source: "1", Target: "2"}), "", "is for edge lists"},
	{"a b\n", Options{Reading: FirstReading, Overrides: Overrides{Format: "sif"}}, "", "format 1 has no"},
}

var otherTables = []example{
	{"0,1,1\n1,0,0\n1,0,0\n", none, "1-2 1-3", "read as an adjacency matrix"},
	{"0 2\n2 0\n", with(Overrides{Format: "matrix"}), "1-2:2", ""},
	{"0 2\n2 0\n", Options{Direction: Follows, Overrides: Overrides{Format: "matrix"}}, "2>1:2 1>2:2", ""},
	{",a,b\nb,3,0\na,0,3\n", unweighted, "a-b", ""},
	{"x;a;b;c\na;-;1;2,5\nb;1;-;\nc;;;-\n", none, "b>a:1 a>b:1 a>c:2.5", ""},
	{"\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 1\n\"c\" 0 1 0\n", none, "a-b b-c", ""},
	{",X7,X8,X9\n7,0,1,0\n8,1,0,1\n9,0,1,0\n", none, "7-8 8-9", ""},
	{"a 0 1 0\nb 1 0 1\nc 0 1 0\n", none, "a-b b-c", ""},
	{",0,1,2\n0,0.0,1.0,0.0\n1,1.0,0.0,1.0\n2,0.0,1.0,0.0\n", none, "0-1 1-2", ""},
	{"0,5,7,9,3\n5,0,0,0,0\n7,0,0,2,0\n9,0,2,0,0\n3,0,0,0,0\n", none, "1-2:5 1-3:7 1-4:9 3-4:2 1-5:3", ""},
	{"Ties\n,a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,FALSE\nc,FALSE,FALSE,FALSE\n", none, "a-b c", ""},
	{",a,b,c\na,0,1,1\nb,0,0,0\nc,0,0,0\n", none, "a-b a-c", "one half"},
	{",a,b,c\na,0,1,1\nb,1,0,0\n", none, "", "2 rows and 3 columns"},
	{",a,b,c\na,0,NA,1\nb,1,0,0\nc,1,0,0\n", none, "", `"NA" in column 2 is not a number`},
	{",a,b\na,0,-1\nb,-1,0\n", unweighted, "", "negative"},
	{",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nc,0,0,0,1\nd,0,0,1,0\nTotal,1,1,1,1\n", none, "", `no column of the matrix is called "Total"`},
	{",a,b,c,d,note\na,0,1,0,0,x\nb,1,0,0,0,y\nc,0,0,0,1,z\nd,0,0,1,0,w\n", none, "", "a matrix with something else in it"},
	{"0 1 1 0\n1 0 0 1\n1 0 0 1\n", none, "", "3 rows and 4 columns"},
	{"0 1 1\n1 0 0\n", with(Overrides{Format: "two_mode_matrix"}), "left-2-right-1 left-1-right-2 left-1-right-3", ""},
	{",x,y\na,1,0\nTotal,1,0\n", none, "Total-x a-x y", "remove it if it holds sums"},
	{"Friends\na;b;c\nb;c\n", none, "Friends a-b a-c b-c", "remove it if it is a title"},
	{"who,x,y\na,1,0\nb,1,1\nc,0,0\n", none, "c a-x b-x b-y", "two-mode"},

	{"1 2 3\n2 3\n3 4\n4 5\n5\n", unweighted, kite, ""},
	{"1: 2, 3\n2: 3\n3: [4]\n4: 5\n5:\n", none, kite, ""},
	{"ego,friend1,friend2\na,b,c\nb,c,\nc,,\n", none, "a-b a-c b-c", "header"},
	{"1 2 3\n2 3\n3 4\n", none, "1-2 1-3 2-3 3-4", "if column 3 holds weights"},
	{"1 2 3 4 5\n6 7\n", unweighted, "", "format: adjacency_list"},
	{"1 2 3 4 5\n6 7\n", with(Overrides{Format: "adjacency_list"}), "1-2 1-3 1-4 1-5 6-7", ""},
	{"1 2 4\n2 3 1\n3 4 2\n4 1 3\n", none, "1-2:4 2-3:1 1-4:3 3-4:2", "as in an adjacency list"},
	{"1 2\n1 3 0.5\n", unweighted, "1-2 1-3", ""},
	{"A a;B;C;D\nB;C\nE e;B;C;D;F\nC\nD\nF\nG g;B\nH h;B;C\nI i;B;C;D;F;J\nJ\n", none,
		"A a-B A a-C B-C A a-D B-E e C-E e D-E e E e-F B-G g B-H h C-H h B-I i C-I i D-I i F-I i I i-J", ""},
	{"# GMT Mon\nAnn Lee Bo\nBo\n", none, "", "may hold spaces"},
	{"a -> b\nb -> c\n", none, "a>b b>c", ""},
	{"0\n1 0\n0 1 0\n", none, "", "a triangle"},
	{"1 pp 2 3\n2 pp 3\n4\n", none, "1-2 1-3 2-3 4", ""},
	{"Ann Lee\tis kin of\tBo\nBo\tis kin of\tCy\n", unweighted, "Ann Lee-Bo Bo-Cy", ""},
}

var grammars = []example{
	{"dl n=3\nlabels:\na,b\nc\ndata:\n0 2 0 2\n0 1\n0 1 0\n", none, "1-2:2 2-3:1", ""},
	{"DL N = 2 FORMAT = FULLMATRIX DIAGONAL PRESENT\nLABELS EMBEDDED\nDATA:\n a \"b c\"\na 0 1\n\"b c\" 1 0\n", none, "a-b c", ""},
	{"dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n0 1\n", none, "1-2 2-3", ""},
	{"dl nr=2, nc=1\nrow labels:\na b\ncol labels:\nx\ndata:\n1\n0\n", none, "left-2 left-1-right-1", ""},
	{"dl n=3 format=el1\nlabels embedded:\ndata:\na b 2\nb c\n", none, "a-b:2 b-c:1", ""},
	{"dl nr=2 nc=2 format=nodelist2\ndata:\n1 1 2\n", none, "left-2 left-1-right-1 left-1-right-2", ""},
	{"dl n=3\ndata:\n0 1 0\n1 0 1\n", none, "", "ends in row 3"},
	{"dl n=2 nm=2\ndata:\n0 1 1 0\n0 1 1 0\n", none, "", "holds 2 networks"},
	{"dl n=2 format=edgelist1\ndata:\n1 3\n", none, "", `net:3: "3" is not a node's number`},

	{`{"links": [{"source": 1, "target": [0, 1], "weight": 2}], "directed": true, "nodes": [{"id": 1}, {"id": [0, 1]}, {"id": "z"}]}`, none, "1>(0, 1):2 z", ""},
	{`{"nodes": [{"name": "a"}, {"name": "b"}], "edges": [{"source": 0, "target": 1, "value": 3}]}`, none, "a-b:3", ""},
	{`{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}`, none, "", `link 1: no node has the id "b"`},
	{`{"nodes": [{"id": "a"}], "links": [`, none, "", "not well formed"},
	{`{"elements": {}}`, none, "", "node-link form"},

	{"graph [ directed 1 edge [ source 1 target 2 ] edge [ source 2 target 3 directed 0 ] ]", none, "1>2 3>2 2>3", ""},
	{nestedGraphML, none, "a>b c>b b>c", ""},
	{`<gexf><graph mode="dynamic"><edges><edge source="a" target="b" start="1"/></edges></graph></gexf>`, none, "a-b", "dynamic"},
	{changingGEXF, none, "", "changes over time"},
	{"*Vertices 3 1\n*Matrix\n2 1\n", none, "1-2:2 1-3:1", ""},
	{"*Vertices 3\n*Arcslist\n1: 1 2\n2: 2 3\n", none, "1>2 2>3", "several relations"},
	{shortPajek, none, "", "1 rows for 2 nodes"},

	{"1 a\n2 b\n#\n1 2\n", none, "", "TGF"},
	{"3 2\n2\n1 3\n2\n", none, "", "METIS"},
	{"c roads\np sp 2 1\na 1 2 3\n", none, "", "DIMACS"},
	{"// mine\ngraph\n{ a -- b }", none, "", "DOT"},
	{"digraph { graph [ rankdir=LR ]; a -> b }", none, "", "DOT"},
	{"a 1\nb {}\n", none, "", "multi-line"},
	{"\x80\x04\x95\x00", none, "", "pickle"},
	{"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", none, "", "LFS"},
}

const (
	nestedGraphML = `<graphml><graph edgedefault="undirected"><node id="a"><graph edgedefault="directed"><edge source="a" target="b"/></graph></node>` +
		`<edge source="b" target="c"/></graph></graphml>`
	changingGEXF = `<gexf><graph><edges><edge source="a" target="b"><attvalues><attvalue for="weight" value="1" start="1"/>` +
		`<attvalue for="weight" value="2" start="2"/></attvalues></edge></edges></graph></gexf>`
	shortPajek = "*Vertices 2\n*Matrix\n0 1\n"
)

// firstReadings are what the release 6d244b4 made of files that are now read otherwise.
var firstReadings = []example{
	{"graph [ edge [ source 1 target 2 directed 1 ] ]", Options{Reading: FirstReading}, "1-2", ""},
	{nestedGraphML, Options{Reading: FirstReading}, "a-b b-c", ""},
	{changingGEXF, Options{Reading: FirstReading}, "a-b:2", ""},
	{shortPajek, Options{Reading: FirstReading}, "1>2:1", ""},
	{"% sym unweighted\n1 2 1\n1 2 -1\n", Options{Reading: FirstReading}, "1-2", ""},
	{"20 1 2.0\n1 NA 3\n", Options{Reading: FirstReading}, "1-20:2 1-NA:3", ""},
}

func allExamples() []example { return slices.Concat(edgeLists, otherTables, grammars, firstReadings) }

func (c example) check(t *testing.T, dir string) {
	t.Helper()
	got, s, err := read(dir, c.content, c.options)
	said := strings.Join(s.Warnings, "\n")
	if err != nil {
		said = err.Error()
	}
	if got != c.want || !strings.Contains(said, c.says) || (c.says == "") != (said == "") {
		t.Errorf("%.200q gives %q and says %q; want %q and %q", c.content, got, said, c.want, c.says)
	}
	if err != nil {
		return
	}
	c.options.Reading = s.Reading
	if again, _, err := read(dir, c.content, c.options); again != got {
		t.Errorf("%.200q gives %q (%v) by its reading %s", c.content, again, err, s.Reading)
	}
}

func TestFilesGiveTheRightGraphOrNameTheCause(t *testing.T) {
	dir := t.TempDir()
	for _, c := range allExamples() {
		c.check(t, dir)
	}
}

func TestAGuessMustHoldForTheWholeFile(t *testing.T) {
	var path strings.Builder
	for i := 1; i <= 60_000; i++ {
		fmt.Fprintln(&path, i, i+1)
	}
	dir := t.TempDir()
	example{path.String() + "7 8 9 10\n", unweighted, "", "net:60001: the line has 4 fields"}.check(t, dir)

	g, s, err := ReadFile(testkit.Write(dir, "counted", "60001 60001\n"+path.String()+"1 3\n"), none)
	if err != nil || g.EdgeCount() != 60_001 {
		t.Errorf("%v, %+v", err, s)
	}
}

func writeWorkbook(sheets map[string][][]any) string {
	book := excelize.NewFile()
	for name, rows := range sheets {
		testkit.Must(book.NewSheet(name))
		for i, row := range rows {
			testkit.Must(0, book.SetSheetRow(name, "A"+strconv.Itoa(2*i+1), &row))
		}
	}
	return testkit.Must(book.WriteToBuffer()).String()
}

func TestSheets(t *testing.T) {
	edges := [][]any{{"Our ties"}, {nil, "From", "To", "Weight"}, {nil, 1, "#b ", 0.125}, {nil, "007", 1, 2}}
	square := [][]any{{nil, "a", "b", "c"}, {"a", nil, 1}, {"b", 1}, {"c"}}
	people := [][]any{{"name", "side"}, {1, "left"}}
	dir := t.TempDir()
	for _, c := range []example{
		{writeWorkbook(map[string][][]any{"Data": edges}), none, "#b-1:0.125 007-1:2", ""},
		{gzipped(writeWorkbook(map[string][][]any{"Data": square})), none, "a-b c", ""},
		{writeWorkbook(map[string][][]any{"A": edges, "B": square}), none, "", "choose one with `sheet`"},
		{writeWorkbook(map[string][][]any{"A": edges, "B": square}), with(Overrides{Sheet: "B"}), "a-b c", ""},
		{writeWorkbook(map[string][][]any{"A": {{"from", "to"}, {"a"}}}), none, "", `sheet "A", row 3: an edge needs two`},
		{writeWorkbook(map[string][][]any{"Read me": {{"Our", "notes"}}, "B": {{nil, nil, "a", "b"}, {nil, "a", 0, 1}, {nil, "b", 1}}}), none, "a-b", ""},
		{writeWorkbook(map[string][][]any{"A": {{"from", "to"}, {"a", "b", "x"}, {"b", "c", "y"}}}), none, "a-b b-c", ""},
		{writeWorkbook(nil), none, "", "every sheet is empty"},
	} {
		c.check(t, dir)
	}

	book := testkit.Write(dir, "both.xlsx", writeWorkbook(map[string][][]any{"Edges": edges, "Nodes": people}))
	g, _, err := ReadFile(book, Options{Nodes: book})
	if err != nil || fmt.Sprint(g.Attributes(2)) != "[{side left}]" {
		t.Error(g, err)
	}
}

func TestTheNodeTablesIDIsTheColumnThatNamesTheNodes(t *testing.T) {
	dir := t.TempDir()
	edges := testkit.Write(dir, "edges", "from,to\n1,2\n")
	for _, c := range []struct{ table, id, want, says string }{
		{"side,who\nl,2\nr,1\n", "", "[{side r}]", ""},
		{"l 2\nr 1\n", "", "[{value r}]", ""},
		{"\"\",\"who\",\"side\"\n1,2,l\n2,1,r\n", "", "[{side r}]", `column 2 ("who") is read as the nodes' names`},
		{"\"who\" \"side\"\n\"1\" 2 l\n\"2\" 1 r\n", "who", "[{side r}]", ""},
		{",side\n1,r\n2,l\n", "", "[{side r}]", ""},
		{"id,rank\n1,2\n2,1\n", "", "[{rank 2}]", ""},
		{"id,rank\n1,2\n2,1\n", "2", "[{id 2}]", ""},
		{"0,1\n1,r\n2,l\n", "", "[{1 r}]", "pandas"},
		{"id,side\n1.0,r\n2.0,l\n", "", "[{side r}]", "read as one node"},
	} {
		g, s, err := ReadFile(edges, Options{Nodes: testkit.Write(dir, "nodes", c.table), Overrides: Overrides{ID: c.id}})
		testkit.Check(t, err)
		said := strings.Join(s.Warnings, "")
		if got := fmt.Sprint(g.Attributes(0)); got != c.want || g.Len() != 2 || !strings.Contains(said, c.says) || (said == "") != (c.says == "") {
			t.Errorf("%q gives %s and says %q", c.table, got, said)
		}
	}
}

func TestReportedForms(t *testing.T) {
	for _, row := range testkit.ReadCSV("../../testdata/forms/expected.csv") {
		if strings.HasSuffix(row["file"], ".yaml") {
			continue // these are specs, which the package config tests
		}
		g, s, err := ReadFile("../../testdata/forms/"+row["file"], none)
		if err != nil {
			if row["or_says"] == "" || !regexp.MustCompile(row["or_says"]).MatchString(strings.Replace(err.Error(), row["file"], "", 1)) {
				t.Errorf("%s: %v", row["file"], err)
			}
			continue
		}
		total := strconv.FormatFloat(s.TotalWeight, 'g', -1, 64)
		got := fmt.Sprintln(s.Direction, g.Len(), g.EdgeCount(), total)
		if want := fmt.Sprintln(cmp.Or(row["direction"], s.Direction), row["nodes"], row["edges"], cmp.Or(row["total_weight"], total)); got != want {
			t.Errorf("%s: got %swant %s", row["file"], got, want)
		}
	}
}

// shapes write an undirected network, given as each node's neighbours, in the ways that are told apart by evidence alone.
var shapes = map[string]func(names []string, linked [][]bool) string{
	"edge list": func(names []string, linked [][]bool) string {
		return eachEdge(names, linked, func(_ int, a, b string) string { return a + " " + b })
	},
	"contacts": func(names []string, linked [][]bool) string {
		return eachEdge(names, linked, func(i int, a, b string) string { return fmt.Sprint(5000+20*i, " ", a, " ", b) })
	},
	"SIF": func(names []string, linked [][]bool) string {
		return eachEdge(names, linked, func(_ int, a, b string) string { return a + " pp " + b })
	},
	"adjacency list": func(names []string, linked [][]bool) (text string) {
		for i, row := range linked {
			text += names[i]
			for j, isLinked := range row {
				text += map[bool]string{true: " " + names[j]}[isLinked]
			}
			text += "\n"
		}
		return text
	},
	"matrix": func(names []string, linked [][]bool) string {
		text := "," + strings.Join(names, ",") + "\n"
		for i, row := range linked {
			text += names[i]
			for _, isLinked := range row {
				text += map[bool]string{true: ",1", false: ",0"}[isLinked]
			}
			text += "\n"
		}
		return text
	},
}

func eachEdge(names []string, linked [][]bool, line func(i int, a, b string) string) string {
	var lines []string
	for i, row := range linked {
		for j := i + 1; j < len(row); j++ {
			if row[j] {
				lines = append(lines, line(len(lines), names[i], names[j]))
			}
		}
	}
	return strings.Join(lines, "\n")
}

func TestNoShapeIsMisreadInSilence(t *testing.T) {
	dir := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(6, 30).Draw(t, "n")
		names, linked := collect.NumbersUpTo(n, rapid.SampledFrom([]string{"", "p"}).Draw(t, "prefix")), make([][]bool, n)
		for i := range linked {
			linked[i] = make([]bool, n)
		}
		link := func(i, j int) { linked[i][j], linked[j][i] = i != j, i != j }
		for i := range n {
			link(i, (i+1)%n)
			link(i, rapid.IntRange(0, n-1).Draw(t, "to"))
		}
		want, _, _ := read(dir, "from to\n"+shapes["edge list"](names, linked), none)
		for name, write := range shapes {
			for _, options := range []Options{none, unweighted} {
				got, s, err := read(dir, write(names, linked), options)
				if got != want && (name == "edge list" || name == "matrix" || (err == nil && s.Warnings == nil)) {
					t.Fatalf("the %s\n%s\ngives %s (%v)", name, write(names, linked), got, err)
				}
			}
		}
	})
}
