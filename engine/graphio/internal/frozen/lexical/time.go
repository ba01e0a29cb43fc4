package lexical

import (
	"strconv"
	"strings"
	"time"
)

// Exact is the number Whole / 10^Places.
type Exact struct {
	Whole  int64
	Places int
}

// ParseExact reads a number with a decimal point, or none. It drops the decimals that 63 bits cannot hold.
func ParseExact(field []byte) (_ Exact, ok bool) {
	text, exponent, hasExponent := strings.Cut(strings.ToLower(string(field)), "e")
	if hasExponent && !Decimal.Match(field) {
		return Exact{}, false
	}

	digits, decimals, _ := strings.Cut(text, ".")
	shift, _ := strconv.Atoi(exponent)
	digits += decimals
	places := len(decimals) - shift
	if places < 0 {
		digits += strings.Repeat("0", -places)
		places = 0
	}
	if strings.ContainsAny(decimals, "+-") || strings.Trim(strings.TrimLeft(digits, "+-"), "0123456789") != "" {
		return Exact{}, false
	}

	for ; ; places-- {
		whole, err := strconv.ParseInt(digits, 10, 64)
		if err == nil {
			return Exact{Whole: whole, Places: places}.shortest(), true
		}
		if places == 0 || len(digits) < 19 {
			return Exact{}, false
		}
		digits = digits[:len(digits)-1]
	}
}

// ShortDigits is a quicker ParseExact for the usual time, which has up to 18 digits and nothing else.
func ShortDigits(field []byte) (whole int64, ok bool) {
	for _, c := range field {
		if c < '0' || c > '9' {
			return 0, false
		}
		whole = whole*10 + int64(c-'0')
	}
	return whole, len(field) > 0 && len(field) <= 18
}

func (e Exact) shortest() Exact {
	for e.Places > 0 && e.Whole%10 == 0 {
		e.Whole /= 10
		e.Places--
	}
	return e
}

// dateLayouts are the forms of ISO 8601, as people write them. Seconds may have decimals.
var dateLayouts = func() (layouts []string) {
	for _, clock := range []string{" 15:04:05", "T15:04:05", " 15:04", "T15:04"} {
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"} {
			layouts = append(layouts, time.DateOnly+clock+zone)
		}
	}
	return append(layouts, time.DateOnly)
}()

// Dates reads dates, and tries the form of the last one first.
type Dates struct{ layout int }

// Parse returns the seconds since 1970, and whether the date names its time zone.
func (d *Dates) Parse(field []byte) (seconds Exact, hasZone, ok bool) {
	for range dateLayouts {
		layout := dateLayouts[d.layout]
		if moment, err := time.Parse(layout, string(field)); err == nil {
			return secondsOf(moment), strings.ContainsAny(layout, "ZU"), true
		}
		d.layout = (d.layout + 1) % len(dateLayouts)
	}
	return Exact{}, false, false
}

func secondsOf(moment time.Time) Exact {
	if year := moment.Year(); year > 1700 && year < 2250 {
		return Exact{Whole: moment.UnixNano(), Places: 9}.shortest()
	}
	return Exact{Whole: moment.UnixMicro(), Places: 6}.shortest()
}

// LooksLikeDate reports whether a field begins as 2024-07-04 does.
func LooksLikeDate(field []byte) bool { return len(field) >= 10 && field[4] == '-' && field[7] == '-' }
