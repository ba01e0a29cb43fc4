package series

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimal = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	missing = regexp.MustCompile(`(?i)^(|na|<na>|nat|n/a|#n/a|nan|null|none|\.+|[-–—?])$`)
)

func isMissing(text string) bool { return missing.MatchString(strings.TrimSpace(text)) }

// parseNumber takes a decimal comma too.
func parseNumber(text string) (value float64, ok bool) {
	text = strings.TrimSpace(text)
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && decimal.MatchString(text) && !math.IsInf(value, 0)
}

// isNumber also takes one with a per cent sign.
func isNumber(text string) bool {
	_, _, ok := parseShare(text)
	return ok
}

// parseShare takes a number that may have a per cent sign.
func parseShare(text string) (value float64, signed, ok bool) {
	text, signed = strings.CutSuffix(strings.TrimSpace(text), "%")
	value, ok = parseNumber(text)
	return value, signed, ok
}
