package expression

import (
	"fmt"
	"slices"
)

// The formula of a move has these variables, beside Own, Time and Degree. They take the places of two that it lacks.
const (
	Other = To
	First = Heard
)

// dialect is the variables of one kind of formula.
type dialect struct {
	fixed []string       // by their positions
	later map[string]int // a parameter of the same name wins over these
	names string         // all of them, for a message
}

var (
	ofRates = dialect{fixed: Variables[:], later: laterVariables, names: variableNames}
	ofMoves = dialect{fixed: []string{"own", "other", "first"}, later: map[string]int{"t": Time, "degree": Degree}, names: "own, other, first, t, degree"}
)

// ParseMove is Parse for the formula that gives a continuous opinion after a meeting.
func ParseMove(source string, parameters map[string]any) (*Expression, error) {
	isParameter := func(name string) bool { return parameters[name] != nil }
	if i := slices.IndexFunc(ofMoves.fixed, isParameter); i >= 0 {
		return nil, fmt.Errorf("a parameter cannot be called %q, which is a variable; rename it", ofMoves.fixed[i])
	}
	return ofMoves.parse(source, parameters, 0)
}
