package collect

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

var (
	thousands     = regexp.MustCompile(`^(?:(\d{1,3}(?:,\d{3})+)\.(\d+)|(\d{1,3}(?:\.\d{3})+),(\d+)|(\d{1,3}(?: \d{3})+)(?:[.,](\d+))?)$`)
	notDigits     = regexp.MustCompile(`\D`)
	groupedNumber = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
)

// ParseWeight reads the weight of an edge, and refuses what cannot be one.
func ParseWeight(field []byte) (float64, error) {
	const remedy = "correct it, or name the right column or attribute with `weights` (--weights)"
	field = bytes.TrimSpace(field)
	value, err := strconv.ParseFloat(string(field), 64)
	switch {
	case len(field) == 0:
		return 0, errors.New("the edge has no weight, though others do; give every edge a weight or none")
	case err != nil || math.IsNaN(value):
		return 0, fmt.Errorf("the weight %q is not a number; %s", problem.Clip(string(field)), remedy)
	case value < 0:
		return 0, fmt.Errorf("the weight %g is negative, and the voter model has no hostile ties; remove such edges", value)
	case value > 1e100 || (value > 0 && value < 1e-100):
		return 0, fmt.Errorf("the weight %g is outside 1e-100 to 1e100; %s", value, remedy)
	}
	return value, nil
}

// WithDecimalPoint rewrites a number that has a decimal comma or marks its thousands. It may change the field in place.
func WithDecimalPoint(weight []byte, separator byte) ([]byte, error) {
	if m := matchThousands(weight); m != nil {
		return slices.Concat(notDigits.ReplaceAll(slices.Concat(m[1], m[3], m[5]), nil), []byte("."), m[2], m[4], m[6]), nil
	}
	if comma := bytes.IndexByte(weight, ','); comma >= 0 {
		if separator != ';' && groupedNumber.Match(weight) {
			return nil, fmt.Errorf("the comma in the weight %q may mark decimals or thousands; write the number with a point, or without the comma",
				weight)
		}
		weight[comma] = '.'
	}
	return weight, nil
}

// matchThousands recognises 1,250.25, 1.250,25 and 1 250,25, where the marks leave no doubt.
func matchThousands(weight []byte) [][]byte {
	if !bytes.ContainsAny(weight, ", ") {
		return nil
	}
	return thousands.FindSubmatch(weight)
}

// IsNoTie reports whether a cell says that two nodes are not linked.
func IsNoTie(cell []byte) bool {
	if len(cell) == 1 {
		return cell[0] == '0'
	}
	value, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
	return len(cell) == 0 || (err == nil && value == 0) || bytes.EqualFold(cell, []byte("false"))
}
