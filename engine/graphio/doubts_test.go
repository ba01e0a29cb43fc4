package graphio

import (
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func withHeader(has bool) Options { return Options{Header: &has} }

// Each doubt is followed by its advice, which must give the right network and no warning.
var doubtsAndAdvice = []example{
	{"id1,id2,id3,id4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", none, "id1-id2 id2-id3 id3-id4", ""},
	{",node1,node2,node3\nnode1,0,2,1\nnode2,2,0,0\nnode3,1,0,0\n", none, "node1-node2:2 node1-node3:1", ""},
	{"1,0.5,0\n0.5,1,0.3\n0,0.3,1\n", none, "0-0.3:1 0.5-1:0.3", "the table is square"},
	{"1,0.5,0\n0.5,1,0.3\n0,0.3,1\n", with(Overrides{Format: "matrix"}), "1-2:0.5 2-3:0.3", ""},

	{"10 20\na b\nb c\n", none, "10-20 a-b b-c", `the first row ("10", "20")`},
	{"34 78\n1 2\n2 3\n", none, "1-2 2-3 34-78", `the first row ("34", "78")`},
	{"100 100 7\n1 2 1\n2 3 5\n3 4 2\n4 1 2\n", withHeader(true), "1-2:1 2-3:5 1-4:2 3-4:2", ""},
	{"My net,2020\na,b,1\nb,c,5\n", withHeader(true), "a-b:1 b-c:5", ""},
	{"gene,partner\nA1,B1\nC1,D1\n", none, "A1-B1 C1-D1 gene-partner", `the first row ("gene", "partner")`},

	{"Source,Target,Type\na,b,Directed\nb,c,Directd\n", none, "a>b c>b b>c", `"Directd", which is neither`},
	{"Source,Target,Type\na,b,Gerichtet\n", none, "a-b", "set `direction`"},
	{"Source,Target,Type\na,b,Gerichtet\n", Options{Direction: Influences}, "a>b", ""},

	{"from,to,weight\na,b,1\nb,a,4\n", none, "a-b:5", "differ by direction"},
	{"from,to,weight\na,b,1\nb,a,4\n", Options{Direction: Influences}, "b>a:4 a>b:1", ""},
	{"from,to,weight\na,b,2\nb,a,2\n", none, "a-b:4", ""},

	{"name,camp,age\na,l,30\nb,r,40\nc,l,50\n", none, "a-l c-l b-r", "may be a table of nodes"},
	{"# index, name\n0,a\n1,b\n2,c\n", none, "0-a 1-b 2-c", "may be a table of nodes"},
	{"# source, target\n0,1\n1,2\n", none, "0-1 1-2", ""},
	{"# source, target, weight, label\n0,1,2,\n1,2,3,x\n", none, "0-1:2 1-2:3", ""},

	{"from;to;weight\na;b;1,5\nb;c;1.200\n", none, "", "the weight 1.200 may have a mark for thousands"},
	{"from;to;weight\na;b;1.5\nb;c;1,200\n", none, "", "the weight 1,200 may have a mark for thousands"},
	{"from;to;weight\na;b;950\nb;c;1.200\n", none, "a-b:950 b-c:1.2", "if it marks thousands"},
	{"from;to;weight\na;b;1.5\nb;c;1.200\n", none, "a-b:1.5 b-c:1.2", ""},

	{"from,to,weight\na,b,7\nb,c,7\nb,c,7\n", with(Overrides{CountRepeats: true}), "a-b:1 b-c:2", ""},
	{"from,to,n\na,b,7\n", Options{Weights: "n", Overrides: Overrides{CountRepeats: true}}, "", "keep one of the two"},

	{twoMatrices, none, "", "set `matrix` (--matrix) to a position from 1 to 2, or one of TIES, COUNTS"},
	{twoMatrices, with(Overrides{Matrix: "1"}), "1-2 2-3", ""},
	{twoMatrices, with(Overrides{Matrix: "counts"}), "1-2:4 2-3:2", ""},
	{"dl n=2 nm=2\nlabels embedded\ndata:\na b\na 0 1\nb 1 0\na b\na 0 5\nb 5 0\n", with(Overrides{Matrix: "2"}), "a-b:5", ""},
	{"dl n=3 nm=2\nformat=edgelist1\ndata:\n1 2\n!\n2 3\n", with(Overrides{Matrix: "2"}), "1 2-3", ""},
	{"dl n=3 nm=2\nformat=edgelist1\ndata:\n1 2\n2 3\n", with(Overrides{Matrix: "1"}), "", "where the first network ends"},
}

const twoMatrices = "DL\nN=3 NM=2\nFORMAT = FULLMATRIX\nLEVEL LABELS:\nTIES\nCOUNTS\nDATA:\n0 1 0\n1 0 1\n0 1 0\n0 4 0\n4 0 2\n0 2 0\n"

func TestWhatIsDoubtfulIsNamedWithAdviceThatWorks(t *testing.T) {
	for _, c := range doubtsAndAdvice {
		c.check(t, t.TempDir())
	}
}

func attributesOf(t *testing.T, table, reading string) (attributes string, s Summary, err error) {
	dir := t.TempDir()
	options := Options{Nodes: testkit.Write(dir, "nodes", table), Reading: reading}
	g, s, err := ReadFile(testkit.Write(dir, "edges.csv", "source,target\n0,1\n1,2\n"), options)
	if err != nil {
		return "", s, err
	}
	return fmt.Sprint(g.Attributes(0), g.Attributes(1), g.Attributes(2)), s, nil
}

func TestANodeTablesHeaderMayStandInAComment(t *testing.T) {
	got, _, err := attributesOf(t, "# index, name, camp\n0,ash,0\n1,elm,1\n2,oak,\n", "")
	if want := "[{camp 0} {name ash}] [{camp 1} {name elm}] [{name oak}]"; err != nil || got != want {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
}

func TestASheetLosesNoAttribute(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{{"Our people"}, {"id", "camp", "born"}, {0, "left", 43466}, {1}, {2, "right"}} {
		testkit.Check(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	testkit.Check(t, book.MergeCell("Sheet1", "A1", "C1"))
	testkit.Check(t, book.MergeCell("Sheet1", "B3", "B4"))
	testkit.Check(t, book.SetCellStyle("Sheet1", "C3", "C3", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 14}))))
	testkit.Check(t, book.SetCellFormula("Sheet1", "C5", `IF(A5=2,"",1)`))
	saved := func() string { return testkit.Must(book.WriteToBuffer()).String() }

	const whole = "[{born 2019-01-01} {camp left}] [{camp left}] [{camp right}]"
	_, first, err := attributesOf(t, saved(), "")
	testkit.Check(t, err)
	const released = `{"format":"edge list","edges":{"separator":",","skip":1,"names":["source","target"],"width":2,"source":1,"target":2},` +
		`"nodes":{"sheet":"Sheet1","skip":2,"names":["id","camp","born"],"id":1}}`
	for reading, want := range map[string]string{"": whole, first.Reading: whole, released: "[{born 43466} {camp left}] [] [{camp right}]"} {
		if got, _, err := attributesOf(t, saved(), reading); err != nil || got != want {
			t.Errorf("the reading %s gives %s and %v, want %s", reading, got, err, want)
		}
	}

	testkit.Check(t, book.SetCellFormula("Sheet1", "C4", "1+1"))
	_, _, err = attributesOf(t, saved(), "")
	testkit.Fails(t, err, "cell C4: the formula has no stored value")
}
