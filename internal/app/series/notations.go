package series

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/itchyny/timefmt-go"
)

// A notation is one way to write a time. Dates become years.
type notation func(text string) (value float64, ok bool)

// The notations that need no --time-format.
var (
	dayFirst   = dates("2/1/2006", "2-1-2006")
	monthFirst = dates("1/2/2006", "1-2-2006")
	plainDates = dates("2006-1-2", "2006-1", "2006/1/2", "2006/1", "20060102", "2.1.2006", "1/2006",
		time.DateTime, "2006-01-02 15:04", "2006-01-02T15:04:05", time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05Z0700",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006", "Jan 2006", "January 2006")

	dateNotations = []notation{dayFirst, monthFirst, plainDates, quarters}
)

// The two words that --time-format takes in place of a format.
const (
	asNumber = "number"
	asSerial = "serial" // days since 1899-12-30, as spreadsheets count them
)

// commonFormats are offered for dates that no plain notation reads.
var commonFormats = []string{
	"%m/%d/%y", "%d/%m/%y", "%m/%d/%Y", "%d/%m/%Y", "%m-%d-%Y", "%d-%m-%Y", "%m-%d-%y", "%d-%m-%y", "%d.%m.%y", "%Y.%m.%d",
	"%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %H:%M", "%d/%m/%y %H:%M", "%m/%d/%Y %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%d.%m.%Y %H:%M",
	"%d-%b-%y", "%d %b %y", "%d%b%Y", "%b %d %Y", "%B %d %Y", "%b. %d, %Y", "%b-%y", "%b %y", "%b-%Y", "%Y-%b", "%Y %b", "%Y %B", "%YM%m",
}

// notationOf returns the one that --time-format names.
func notationOf(format string) notation {
	switch format {
	case asNumber:
		return parseNumber
	case asSerial:
		return func(text string) (float64, bool) {
			days, ok := parseNumber(text)
			return inYears(serialDate(days)), ok && math.Abs(days) < 3e6
		}
	}
	return func(text string) (float64, bool) {
		date, err := timefmt.Parse(text, format)
		// The library turns 30 February into a day of March.
		overflows := date.Day() <= 3 && strings.Contains(format, "%d") && !slices.Contains(numbersIn(text), date.Day()) && len(numbersIn(text)) > 1
		// It also takes the 20 of 1/5/20 for a whole year.
		isShort := date.Year() < 100
		return inYears(date.UTC()), err == nil && !overflows && !isShort
	}
}

var digits = regexp.MustCompile(`\d+`)

func numbersIn(text string) (numbers []int) {
	for _, match := range digits.FindAllString(text, -1) {
		number, _ := strconv.Atoi(match) // one that is too long is no day
		numbers = append(numbers, number)
	}
	return numbers
}

func serialDate(days float64) time.Time {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	return time.Unix(epoch.Unix()+int64(math.Round(days*24*60*60)), 0).UTC()
}

func dates(layouts ...string) notation {
	return func(text string) (float64, bool) {
		for _, layout := range layouts {
			if date, err := time.Parse(layout, text); err == nil {
				return inYears(date.UTC()), true
			}
		}
		return 0, false
	}
}

func inYears(date time.Time) float64 {
	newYear := time.Date(date.Year(), 1, 1, 0, 0, 0, 0, time.UTC)
	return float64(date.Year()) + date.Sub(newYear).Seconds()/newYear.AddDate(1, 0, 0).Sub(newYear).Seconds()
}

var (
	quarter   = regexp.MustCompile(`^(\d{4})[- ]?Q([1-4])$`)
	thousands = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
)

func quarters(text string) (float64, bool) {
	m := quarter.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	year, _ := strconv.Atoi(m[1])
	return float64(year) + float64(m[2][0]-'1')/4, true
}

// plainTime refuses 1,922, which may be two numbers.
func plainTime(text string) (float64, bool) {
	value, ok := parseNumber(text)
	return value, ok && !thousands.MatchString(text)
}

func (read notation) reads(text string) bool {
	_, ok := read(text)
	return ok
}

// isDate reports whether a plain notation takes a text for a date.
func isDate(text string) bool {
	const shortest = len("2020-1")
	if len(text) < shortest || !strings.ContainsAny(text, "0123456789") {
		return false
	}
	return slices.ContainsFunc(dateNotations, func(read notation) bool { return read.reads(text) })
}

func isTime(text string) bool { return notation(plainTime).reads(text) || isDate(text) }

const month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`

var (
	dateLike = regexp.MustCompile(`(?i)^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|\d{4}M\d\d$|\d+[- ]?` + month + `($|[- ,\d])|` + month + `[- ]\d)`)

	// A range has a dash or a word between two days, months or years.
	dateRange = regexp.MustCompile(`(?i)\d.*(\s(-|to)\s|[–—]).*\d|^\d{4}[-/](\d{4}|1[3-9]|[2-9]\d|00)$|\d/\d+-\d+/\d|\d{4}-\d\d-\d\d/\d|` +
		`^\d\d?-\d\d? ` + month + `|` + month + ` \d\d?-(\d|` + month + `)|^\d\d? ` + month + `-\d\d? |^` + month + `\s?[-–]\s?` + month + ` \d`)
)

// looksLikeDate also takes a range, and a date that needs a format.
func looksLikeDate(text string) bool {
	return isDate(text) || dateLike.MatchString(text) || dateRange.MatchString(text)
}
