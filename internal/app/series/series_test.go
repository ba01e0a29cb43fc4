package series

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
	"github.com/xuri/excelize/v2"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
)

const thePoll = "yes [2019 2020 2022] [29 41 37]"

// describe writes what was read, with the times to a thousandth of their unit.
func describe(r *Reading) string {
	var all []string
	for _, s := range r.Series {
		all = append(all, fmt.Sprintf("%s %.7g %d", s.Name, s.Times, s.Counts))
	}
	return strings.Join(all, "; ")
}

func readText(t *testing.T, text string, o Options) (*Reading, error) {
	o.N = 100
	return Read(testkit.Write(t.TempDir(), "poll.csv", text), o)
}

// expect checks what was read. says is a part of a warning, and without it there must be none.
func expect(t *testing.T, r *Reading, err error, want, says string) {
	t.Helper()
	testkit.Check(t, err)
	warnings := strings.Join(r.Warnings, "\n")
	if describe(r) != want || !strings.Contains(warnings, says) || (says == "" && warnings != "") {
		t.Errorf("got %s with the warnings %q, want %s with %q", describe(r), warnings, want, says)
	}
}

func TestAPollAsPeopleSaveIt(t *testing.T) {
	for name, text := range map[string]string{
		"clean":            "year,yes\n2019,28.5\n2020,41\n2022,37\n",
		"fractions":        "year\tyes\r\n2019\t0.285\r\n2020\t.41\r\n2022\t0.37",
		"decimal commas":   "\ufeffyear;yes\n2019;28,5 %\n2020;41,0 %\n2022;37 %\n",
		"titles":           "Our poll,\n,\nyear,yes\n2019,28.5\n2020,41\n2022,37\nSource: made up,\n",
		"a dated title":    "Polls of May 2022,\nyear,yes\n2019,28.5\n2020,41\n2022,37\n",
		"newest first":     "year,yes\n2022,37\n2021,NA\n2020,41\n2019,28.5\n2018,\n",
		"pandas":           ",year,yes\n0,2019,28.5\n1,2020,41\n2,2022,37\n",
		"filtered pandas":  ",jahr,yes\n507,2019,28.5\n509,2020,41\n512,2022,37\n",
		"years as index":   ",yes\n2019,28.5\n2020,41\n2022,37\n",
		"R's row names":    "rownames,start,yes\n1,2022-01-01,37\n2,2020-01-01,41\n3,2019-01-01,28.5\n",
		"numbered rows":    "poll,when,yes\n1,2019-01-01,0.285\n2,2020-01-01,0.41\n3,2022-01-01,0.37\n",
		"waves backwards":  "wave,end,yes\n1,2022-01-01,37\n2,2020-01-01,41\n3,2019-01-01,28.5\n",
		"sample first":     "asked,end,yes\n1300,2019-01-01,28.5\n1200,2020-01-01,41\n1400,2022-01-01,37\n",
		"text first":       "by,end,yes\nA,2019-01-01,28.5\nB,2020-01-01,41\nA,2022-01-01,37\n",
		"a gap on top":     "by,end,yes\nA,2018-01-01,NA\nA,2019-01-01,28.5\nB,2020-01-01,41\nA,2022-01-01,37\n",
		"a dated preamble": "Source,our lab\nUpdated,2024-01-01\nyear,yes\n2019,28.5\n2020,41\n2022,37\n",
		"ranges first":     "field,end,yes\n1-3 Jan 2019,2019-01-01,28.5\n1-2 Jan 2020,2020-01-01,41\n1-5 Jan 2022,2022-01-01,37\n",
		"two dates":        "start,end,yes\n2019-01-01,2021-01-01,28.5\n2020-01-01,2020-01-02,41\n2022-01-01,2022-01-02,37\n",
		"other columns":    "year,by,asked,yes\n2019,a,1200,0.285\n2020,b,90,0.41\n2022,c,1000,0.37\n",
		"a flag":           "year,yes,online\n2019,28.5,0\n2020,41,1\n2022,37,1\n",
		"units":            "year,yes\n,%\n2019,28.5\n2020,41\n2022,37\n",
		"times last":       "yes,year\n28.5,2019\n41,2020\n37,2022\n",
		"dates":            "date,yes\n2019-01-01,28.5\n2020-01-01,41\n2022-01-01,37\n",
		"compact dates":    "date,yes\n20190101,28.5\n20200101,41\n20220101,37\n",
		"quarters":         "date,yes\n2019Q1,28.5\n2020Q1,41\n2022Q1,37\n",
		"NumPy":            "# year yes\n2019 28.5\n2020 41\n2022 37\n",
		"two polls a year": "year,by,yes\n2019,a,28.5\n2020,a,40\n2020,b,42\n2022,c,37\n",
	} {
		t.Run(name, func(t *testing.T) {
			r, err := readText(t, text, Options{})
			expect(t, r, err, thePoll, "")
		})
	}
}

const longPoll = "answer,where,year,share\nyes,1,2019,29\nno,1,2019,60\nyes,1,2020,41\nno,1,2020,0.6\nyes,2,2020,43\nyes,1,2022,37\n"

func TestFlags(t *testing.T) {
	const dated = "date,yes\n2019-12-31,29\n2020-01-01,41\n2020-07-02,37\n2021-01-01,20\n"
	for _, c := range []struct {
		text string
		o    Options
		want string
	}{
		{"y,m,d,yes\n2019,Jan,1,29\n2020,1,1.0,41\n2022,january,1,37\n", Options{Time: "y,m,d"}, thePoll},
		{"y,m,yes\n2019,01,29\n2020,1,41\n2022,1,37\n", Options{Time: "1,M"}, thePoll},
		{"n,end,yes\n1,1/1/22,37\n2,1/1/20,41\n3,1/1/19,29\n", Options{TimeFormat: "%m/%d/%y"}, thePoll},
		{"day,yes\n43466,29\n43831,41\n44562,37\n", Options{TimeFormat: "serial"}, thePoll},
		{"day,yes\n202009,29\n202010,41\n", Options{TimeFormat: "number"}, "yes [202009 202010] [29 41]"},
		{"no,date,yes\n50,2019-01-01,29\n40,2020-01-01,41\n", Options{}, "no [2019 2020] [50 40]; yes [2019 2020] [29 41]"},
		{"A,2019-01-01,29\nB,2020-01-01,41\n", Options{}, "column 3 [2019 2020] [29 41]"},
		{dated, Options{From: "2020", To: "2020"}, "yes [2020 2020.5] [41 37]"},
		{dated, Options{To: "2020-01"}, "yes [2019.997 2020] [29 41]"},
		{"t,yes\n1,29\n2,41\n3,37\n", Options{From: "2", To: "3"}, "yes [2 3] [41 37]"},
		{longPoll, Options{By: []string{"answer"}, Where: []string{"answer=yes", "where=1.0"}}, thePoll},
		{longPoll, Options{By: []string{"answer"}, Columns: []string{"share"}, Percent: new(true)},
			"yes [2019 2020 2022] [29 42 37]; no [2019 2020] [60 1]"},
		{"t,by,yes\n1,a,30\n1,b,32\n2,a,40\n2,b,42\n", Options{Average: true}, "yes [1 2] [31 41]"},
		{"t,yes (%)\n1,0.6\n2,0.9\n", Options{Percent: new(true)}, "yes (%) [1 2] [1 1]"},
		{"t,yes,error\n1,0.6,3\n2,0.9,2\n", Options{Percent: new(false)}, "yes [1 2] [60 90]"},
	} {
		r, err := readText(t, c.text, c.o)
		expect(t, r, err, c.want, "")
	}
}

func TestWhatIsDoubtfulIsNamed(t *testing.T) {
	for _, c := range []struct{ text, want, says string }{
		{"year,yes\n2001,30\n2002,31\n2040,32\n2005,33\n2003,34\n", "yes [2001 2002 2003 2005 2040] [30 31 34 33 32]", "2040 is far from all others"},
		{"year,yes\n2001,30\n202,31\n2004,32\n2005,33\n2003,34\n", "yes [202 2001 2003 2004 2005] [31 30 34 32 33]", "--from 2001"},
		{"month,yes\n2020.12,29\n2021.01,41\n", "yes [2020.12 2021.01] [29 41]", "--time-format %Y.%m"},
		{"rownames,yes\n1,29\n2,41\n", "yes [1 2] [29 41]", "may only number the rows"},
		{"day,yes\n43466,29\n43831,41\n", "yes [43466 43831] [29 41]", "in which 43466 is 2019-01-01"},
		{"t,yes,lead\n1,30,3\n2,40,-2\n3,40,1\n", "yes [1 2 3] [30 40 40]", `"lead" is left out`},
		{"t,yes (%)\n1,0.6\n2,0.9\n", "yes (%) [1 2] [60 90]", "give --percent"},
		{"t,yes,minor\n1,30,0.6\n2,40,0.9\n", "yes [1 2] [30 40]; minor [1 2] [1 1]", "--percent=false"},
		{"poll,end,yes\n507,2019-01-01,29\n509,2020-01-01,41\n", "yes [507 509] [29 41]", `"end" holds dates`},
		{"asked,yes\n1300,29\n1200,41\n1400,37\n", "yes [1200 1300 1400] [41 29 37]", "in no order"},
		{"date,yes\n2019-01-01,29\nNA,50\n2020-01-01,41\n2022-01-01,37\n", thePoll, "1 of the 4 rows have no time"},
	} {
		r, err := readText(t, c.text, Options{})
		expect(t, r, err, c.want, c.says)
	}
}

func TestARefusalsRemediesLeadToTheRightSeries(t *testing.T) {
	for _, c := range []struct {
		text     string
		remedies []string
		want     string // after the first
	}{
		{"id,start,end,yes\n1,1/1/22,1/13/22,37\n2,1/1/20,1/3/20,41\n3,1/1/19,1/3/19,29\n",
			[]string{"[{time start} {time-format %m/%d/%y}]", "[{time start} {time-format %d/%m/%y}]", "[{time end} {time-format %m/%d/%y}]"}, thePoll},
		{"date,yes\n01/02/2019,30\n07/02/2020,40\n", []string{"[{time-format %m/%d/%Y}]", "[{time-format %d/%m/%Y}]"}, "yes [2019.003 2020.5] [30 40]"},
		{"month,yes\n201901,29\n202001,41\n202201,37\n", []string{"[{time-format %Y%m}]"}, thePoll},
		{"Year,Month,yes\n2019,1,29\n2020,1,41\n2022,1,37\n", []string{"[{time Year,Month}]"}, thePoll},
		{"t,who,answer,p\n1,all,yes,30\n1,all,no,60\n1,men,yes,20\n1,men,no,70\n2,all,yes,31\n2,all,no,61\n2,men,yes,21\n2,men,no,71\n",
			[]string{"[{by who} {by answer}]"}, "all, yes [1 2] [30 31]; all, no [1 2] [60 61]; men, yes [1 2] [20 21]; men, no [1 2] [70 71]"},
		{"year,quarter,yes\n2019,1,29\n2019,Q3,41\n", []string{"[{time year,quarter}]"}, "yes [2019 2019.5] [29 41]"},
		{"Jahr,Monat,ja\n2019,1,29\n2019,7,30\n2020,1,41\n2020,7,42\n", []string{"[{by Monat}]", "[{time Jahr,Monat}]"},
			"1 [2019 2020] [29 41]; 7 [2019 2020] [30 42]"},
		{"t,new\n1,0.1\n2,2\n3,4\n", []string{"[{from 2}]"}, "new [2 3] [2 4]"},
	} {
		_, err := readText(t, c.text, Options{})
		refusal, ok := errors.AsType[*Refusal](err)
		if !ok || !problem.Is(err) {
			t.Fatalf("%q gives %v", c.text, err)
		}
		var remedies []string
		for _, remedy := range refusal.Remedies {
			remedies = append(remedies, fmt.Sprint(remedy.Flags))
		}
		if !slices.Equal(remedies, c.remedies) {
			t.Fatalf("%v has the remedies %q, want %q", err, remedies, c.remedies)
		}
		r, err := readText(t, c.text, Options{}.with(refusal.Remedies[0].Flags))
		expect(t, r, err, c.want, "")
	}
}

func TestWhatIsRefused(t *testing.T) {
	for text, message := range map[string]string{
		"t,yes\n1,30\n2,4o\n3,35\n":  `3: "4o" in the column "yes" is no share`,
		"t,yes\n1,30\n2,140\n3,35\n": `"140" in the column "yes" is no share`,
		"by,end,yes\nA,2019-01-01,30\nA,2020-01-01,31\nA,2021-01-01,about 9\n": `4: "about 9" in the column "yes"`,
		"id,fieldwork,yes\n1,Spring 2003,36\n2,Fall 2002,38\n":                 `2: "Spring 2003" is no time`,
		"t,yes\n1,30\n2,0\n":                                 "makes 0 of 100 people",
		"t,yes\n1,60\n2,0.55\n3,58\n":                        `3: 0.55 in "yes" looks like a fraction among per cents`,
		"t,yes\n1,0.6\n2,55\n3,0.58\n":                       `3: 55 in "yes" looks like a per cent among fractions`,
		"t,yes\n1,30\n2,40\nMean,35\n":                       `4: "Mean" is no time`,
		"t,yes\n1,30\n2,40,5\n3,20\n":                        "the row has 3 cells and the header 2",
		"t,yes\n1,30\n":                                      "a single value",
		"t,yes,yes\n1,30,3\n2,40,4\n":                        "two columns named",
		"party,2019,2020\nyes,30,40\nno,50,40\n":             "1: the table has its years or dates as columns",
		"2019,2020,2021\n30,40,35\n":                         "years or dates as columns",
		"Land,Code,X2019,X2020\nA,AA,30,40\n":                "years or dates as columns",
		"when,yes\n\"Jan 3-5, 2020\",30\n2 Feb 2020,40\n":    `2: "Jan 3-5, 2020" is a range of dates`,
		"when,yes\n2020-01-01 - 2020-01-03,30\n3–5 Feb,40\n": "is a range of dates",
		"when,yes\n2009-10,30\n2010-11,40\n2011-12,35\n":     "is a range of dates",
		"when,yes\n2018-2019,30\n2019-2020,40\n":             "is a range of dates",
		"date,yes\n20200101,30\n20200230,40\n20200301,9\n":   "3: 20200230 is no date",
		"t,yes\n": "no row of a time and a share",
		"":        "poll.csv",
	} {
		_, err := readText(t, text, Options{})
		testkit.Fails(t, err, message)
		if !problem.Is(err) {
			t.Errorf("%v is not put down to the input", err)
		}
	}

	for _, date := range []string{"2/30/2020", "2/3/20"} {
		_, err := readText(t, "date,yes\n1/13/2020,30\n"+date+",40\n", Options{TimeFormat: "%m/%d/%Y"})
		testkit.Fails(t, err, "does not fit --time-format")
	}
}

func TestASheetsDatesGoByTheirTypeAndTheBooksSystem(t *testing.T) {
	for _, c := range []struct {
		is1904 bool
		days   [3]int
		want   string
	}{
		{false, [3]int{43466, 43831, 44562}, thePoll},
		{true, [3]int{42004, 42369, 43100}, thePoll},
		{false, [3]int{1, 367, 1828}, "yes [1900 1901 1905] [29 41 37]"},
	} {
		book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "poll.xlsx")
		testkit.Check(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.is1904}))
		for i, row := range [][]any{{"date", "yes (%)"}, {c.days[0], 0.285}, {c.days[1], 0.41}, {c.days[2], 0.37}} {
			testkit.Check(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
		}
		testkit.Check(t, book.SetCellStyle("Sheet1", "A2", "A3", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 14}))))
		testkit.Check(t, book.SetCellStyle("Sheet1", "A4", "A4", testkit.Must(book.NewStyle(&excelize.Style{CustomNumFmt: new("mmm yy")}))))
		testkit.Check(t, book.SetCellStyle("Sheet1", "B2", "B4", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 9}))))
		testkit.Check(t, book.SaveAs(path))

		r, err := Read(path, Options{N: 100})
		expect(t, r, err, strings.Replace(c.want, "yes", "yes (%)", 1), "")
	}
}

func TestTheDatesOfAParquetFileAreDates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "poll.parquet")
	required := parquet.Repetitions.Required
	columns := schema.FieldList{
		testkit.Must(schema.NewPrimitiveNodeLogical("date", required, schema.DateLogicalType{}, parquet.Types.Int32, 0, -1)),
		schema.NewInt32Node("yes", required, -1),
	}
	day := func(year int) int32 {
		return int32(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix() / (24 * 60 * 60))
	}

	writer := file.NewParquetWriter(testkit.Must(os.Create(path)), testkit.Must(schema.NewGroupNode("poll", required, columns, -1)))
	group := testkit.Must(writer.AppendRowGroupChecked())
	for _, values := range [][]int32{{day(2019), day(2020), day(2022)}, {29, 41, 37}} {
		testkit.Must(testkit.Must(group.NextColumn()).(*file.Int32ColumnChunkWriter).WriteBatch(values, nil, nil))
	}
	testkit.Check(t, writer.Close())

	r, err := Read(path, Options{N: 100})
	expect(t, r, err, thePoll, "")
}

func TestEachRowIsAnObservation(t *testing.T) {
	const polls = "day,yes,n\n2,40,90\n1,0,800.0\n2,44,1200\n3,41,NA\n4,,5\n"
	r := testkit.Must(readText(t, polls, Options{EachRow: true, SampleSize: "n"}))
	if s := r.Series[0]; len(r.Series) != 1 || fmt.Sprint(s.Times, s.Shares, s.SampleSizes) != "[1 2 2] [0 0.4 0.44] [800 90 1200]" {
		t.Errorf("the polls are read as %+v", r.Series)
	}
	if !strings.Contains(fmt.Sprint(r.Warnings), "1 row of \"yes\" left out") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
	for _, size := range []string{`"1,000"`, "1.000", "0", "many"} {
		_, err := readText(t, "day,yes,n\n1,40,900\n2,44,"+size+"\n", Options{EachRow: true, SampleSize: "n"})
		testkit.Fails(t, err, "no clear size")
	}

	r = testkit.Must(readText(t, "day,mean\n1,-0.5\n2,7\n", Options{EachRow: true, AnyNumbers: true}))
	if got := r.Series[0].Shares; !slices.Equal(got, []float64{-0.5, 7}) {
		t.Errorf("the means are read as %v", got)
	}
	_, err := readText(t, "day,mean\n1,-0.5\n2,7%\n", Options{EachRow: true, AnyNumbers: true})
	testkit.Fails(t, err, "no plain number")
}
