package guess

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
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

func excerptOf(t *files.Table) (e excerpt, err error) {
	const mostFields, leastRows, mostComments = 40_000, 25, 1000
	fields := 0
	err = t.Scan(func(row [][]byte) error {
		if fields > mostFields && len(e.rows) >= leastRows {
			return files.ErrEnough
		}
		fields += len(row)
		e.rows = append(e.rows, files.AsStrings(row))
		return nil
	}, func(line []byte) {
		if len(e.comments) < mostComments {
			e.comments = append(e.comments, comment{string(line[:min(len(line), files.MaxNameBytes)]), len(e.rows)})
		}
	})
	e.whole = err == nil
	if errors.Is(err, files.ErrEnough) {
		err = nil
	}
	return e, err
}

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
		p.add(lexical.Cell(row, column))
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
	if field == "" || slices.Contains(lexical.MissingWords, field) {
		return
	}
	p.values++
	p.distinct[string(lexical.WholeName([]byte(field)))] = true
	if !lexical.IsNumber(field) {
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
		least, most = min(least, files.Filled(row)), max(most, files.Filled(row))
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
