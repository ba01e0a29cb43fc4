package graphio

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// excerpt is the first rows of a table. Guesses are made from it, and then every row must bear them out.
type excerpt struct {
	rows     [][]string
	comments []comment
	whole    bool // the table has no other rows
}

type comment struct {
	text  string
	after int // so many rows
}

func (t *table) excerpt() (e excerpt, err error) {
	const mostFields, leastRows, mostComments = 40_000, 25, 1000
	fields := 0
	err = t.scan(func(row [][]byte) error {
		if fields > mostFields && len(e.rows) >= leastRows {
			return errEnough
		}
		fields += len(row)
		e.rows = append(e.rows, asStrings(row))
		return nil
	}, func(line []byte) {
		if len(e.comments) < mostComments {
			e.comments = append(e.comments, comment{string(line[:min(len(line), maxNameBytes)]), len(e.rows)})
		}
	})
	e.whole = err == nil
	if errors.Is(err, errEnough) {
		err = nil
	}
	return e, err
}

// missingWords are what R, pandas and spreadsheets write for a missing value.
var missingWords = []string{"NA", "NaN", "nan", "<NA>", "N/A", "#N/A"}

// profile is what the values of a column have in common. Empty and missing ones do not count.
type profile struct {
	distinct                                      map[string]bool
	values, numbers, wholes, zeros, truths, dates int
	least, most                                   float64
	sorted, counting                              bool // counting is 0, 1, 2 or 1, 2, 3
}

var dateOrClock = regexp.MustCompile(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./]\d\d?[./]\d{4}|\d\d?/\d\d?/\d\d|\d\d?:\d\d(:\d\d)?)($|[T .])`)

// profileOf takes a column that counts from 1.
func profileOf(rows [][]string, column int) *profile {
	p := newProfile()
	for _, row := range rows {
		p.add(cell(row, column))
	}
	p.counting = p.counting && p.wholes == len(rows)
	return p
}

// profileFrom pools a column and all to its right.
func profileFrom(rows [][]string, column int) *profile {
	p := newProfile()
	for _, row := range rows {
		for _, field := range row[min(column-1, len(row)):] {
			p.add(field)
		}
	}
	return p
}

func newProfile() *profile {
	return &profile{distinct: map[string]bool{}, least: math.Inf(1), most: math.Inf(-1), sorted: true, counting: true}
}

func (p *profile) add(field string) {
	if field == "" || slices.Contains(missingWords, field) {
		return
	}
	p.values++
	p.distinct[string(wholeName([]byte(field)))] = true
	if !isNumber(field) {
		p.sorted = false
		switch {
		case strings.EqualFold(field, "false"):
			p.zeros++
			p.truths++
		case strings.EqualFold(field, "true"):
			p.truths++
		case dateOrClock.MatchString(field):
			p.dates++
		}
		return
	}

	x, _ := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	p.counting = p.counting && (x == p.most+1 || (p.numbers == 0 && (x == 0 || x == 1)))
	p.sorted = p.sorted && x >= p.most
	p.least, p.most = min(p.least, x), max(p.most, x)
	p.numbers++
	if x == math.Trunc(x) {
		p.wholes++
	}
	if x == 0 {
		p.zeros++
	}
	if x == 0 || x == 1 {
		p.truths++
	}
}

func (p *profile) numeric() bool { return p.values > 0 && p.numbers == p.values }
func (p *profile) whole() bool   { return p.values > 0 && p.wholes == p.values }
func (p *profile) binary() bool  { return p.values > 0 && p.truths == p.values }
func (p *profile) unique() bool  { return len(p.distinct) == p.values }

// holdsTimes recognises dates, and Unix times from 1980 to 2100 in seconds or any thousandth part of them.
func (p *profile) holdsTimes() bool {
	for _, unit := range []float64{1, 1e3, 1e6, 1e9} {
		if p.numeric() && p.least >= 3.15e8*unit && p.most <= 4.1e9*unit {
			return true
		}
	}
	return p.values > 0 && p.dates == p.values
}

// among returns the share of a column's distinct values that one of the others has too.
func (p *profile) among(others ...*profile) float64 {
	found := 0
	for value := range p.distinct {
		if slices.ContainsFunc(others, func(o *profile) bool { return o.distinct[value] }) {
			found++
		}
	}
	return float64(found) / float64(max(1, len(p.distinct)))
}

// likeness is near 1 for two columns that hold the same values, as the two ends of edges tend to do.
func likeness(a, b *profile) float64 { return min(a.among(b), b.among(a)) }

// widths returns the least and the most fields that the rows have.
func widths(rows [][]string) (least, most int) {
	least = math.MaxInt
	for _, row := range rows {
		least, most = min(least, filled(row)), max(most, filled(row))
	}
	return min(least, most), most
}

// countsUp reports whether fields are first, first+1 and so on.
func countsUp(fields []string, first int) bool {
	for i, field := range fields {
		if field != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(fields) > 0
}

// fold drops what people vary in a column's name: letter case, spaces and punctuation.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func column(header []string, names ...string) int {
	return slices.IndexFunc(header, func(h string) bool { return slices.Contains(names, fold(h)) })
}

func isNumber(field string) bool {
	if field == "" || field[0] > '9' {
		return false
	}
	digitsOnly := !strings.ContainsFunc(field, func(r rune) bool { return r < '0' || r > '9' })
	return digitsOnly || decimal.MatchString(strings.Replace(field, ",", ".", 1))
}

// titleRows counts the rows above a table: those that are narrower than it, or, where blanks separate, are wider and
// hold words above numbers.
func titleRows(table [][]string, separator byte) int {
	if len(table) < 2 {
		return 0
	}
	body := table[len(table)/2]
	numeric := filled(body) > 1 && isNumber(body[0]) && isNumber(body[1])
	for i, row := range table[:min(len(table)-1, 10)] {
		words := !isNumber(row[0])
		narrow := filled(row) < min(2, filled(body))
		if !words || !narrow && (!numeric || separator != ' ' || len(row) == len(body)) {
			return i
		}
	}
	return 0
}
