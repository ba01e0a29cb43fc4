package series

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func expectThePoll(t *testing.T, path string) {
	t.Helper()
	all, _, err := Read(path, nil, 100)
	if err != nil || len(all) != 1 || all[0].Name != "yes" ||
		!slices.Equal(all[0].Times, []float64{2019, 2020, 2022}) || !slices.Equal(all[0].Counts, []int{29, 41, 37}) {
		t.Errorf("got %+v, %v", all, err)
	}
}

func TestAPollAsPeopleSaveIt(t *testing.T) {
	for name, text := range map[string]string{
		"clean":          "year,yes\n2019,28.5\n2020,41\n2022,37\n",
		"fractions":      "year\tyes\r\n2019\t0.285\r\n2020\t.41\r\n2022\t0.37",
		"decimal commas": "\ufeffyear;yes\n2019;28,5 %\n2020;41,0 %\n2022;37 %\n",
		"titles":         "Our poll,\n,\nyear,yes\n2019,28.5\n2020,41\n2022,37\nSource: made up,\n",
		"newest first":   "year,yes\n2022,37\n2021,NA\n2020,41\n2019,28.5\n2018,\n",
		"pandas":         ",year,yes\n0,2019,28.5\n1,2020,41\n2,2022,37\n",
		"other columns":  "year,by,asked,yes\n2019,a,1200,0.285\n2020,b,90,0.41\n2022,c,1000,0.37\n",
		"units":          "year,yes\n,%\n2019,28.5\n2020,41\n2022,37\n",
		"times last":     "yes,year\n28.5,2019\n41,2020\n37,2022\n",
		"dates":          "date,yes\n2019-01-01,28.5\n2020-01-01,41\n2022-01-01,37\n",
		"compact dates":  "date,yes\n20190101,28.5\n20200101,41\n20220101,37\n",
		"quarters":       "date,yes\n2019Q1,28.5\n2020Q1,41\n2022Q1,37\n",
	} {
		t.Run(name, func(t *testing.T) { expectThePoll(t, testkit.Write(t.TempDir(), "poll.csv", text)) })
	}
}

func TestASheetsDatesAreYears(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "poll.xlsx")
	newYear := func(year int) time.Time { return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC) }
	for cell, row := range map[string][]any{
		"A1": {"date", "yes"}, "A2": {newYear(2019), 0.285}, "A3": {newYear(2020), 0.41}, "A4": {newYear(2022), 0.37},
	} {
		testkit.Check(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	testkit.Check(t, book.SaveAs(path))
	expectThePoll(t, path)
}

func TestWhatIsRefused(t *testing.T) {
	for text, message := range map[string]string{
		"t,yes\n1,30\n2,4o\n3,35\n":                `3: "4o" in the column "yes" is no share`,
		"t,yes\n1,30\n2,140\n3,35\n":               `"140" in the column "yes" is no share`,
		"t,yes\n1,30\n1,40\n":                      `3: the time "1" occurs twice`,
		"t,yes\n1,30\n2,0\n":                       "makes 0 of 100 people",
		"t,yes\n1,30\n2,40\nMean,35\n":             `4: "Mean" is no time`,
		"t,yes\n1,30\n2,40,5\n3,20\n":              "the row has 3 cells and the header 2",
		"t,yes\n1,30\n":                            "a single value",
		"t,yes,yes\n1,30,3\n2,40,4\n":              "two columns named",
		"date,yes\n01/02/2020,30\n03/04/2020,40\n": "the day or the month first",
		"t,yes\n": "no row of a time and a share",
		"":        "poll.csv",
	} {
		_, _, err := Read(testkit.Write(t.TempDir(), "poll.csv", text), nil, 100)
		testkit.Fails(t, err, message)
		if !problem.Is(err) {
			t.Errorf("%v is not put down to the input", err)
		}
	}
}
