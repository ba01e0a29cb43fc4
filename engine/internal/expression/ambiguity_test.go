package expression

import (
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestWhatLanguagesGroupDifferentlyIsNamedWithItsBrackets(t *testing.T) {
	for formula, advice := range map[string]string{
		"not share > 0.5":                "column 1: it is not clear how far not reaches; add brackets, as in `not (share > 0.5)` or `(not share) > 0.5`",
		"to == 1 ? (not own == 1) : 0.1": "`not (own == 1)` or `(not own) == 1`",
		"own and not (to) - 1":           "`not ((to) - 1)` or `(not (to)) - 1`",
		"max(!to * share, 0)":            "`! (to * share)` or `(!to) * share`",
		"own == to == 1":                 "`(own == to) and (to == 1)` or `(own == to) == 1`",
		"2 * (own < to != heard - 1)":    "column 6: == and != cannot be chained",
	} {
		testkit.Fails(t, testkit.Must(Parse(formula, nil, 2)).Ambiguity, advice)
	}
	for _, formula := range []string{
		"not (share > 0.5)", "(not share) > 0.5", "0.2 < share <= 0.8", "not own and to == 1", "not -own", "!own ? 1 + to : 2",
		"(own == to) == 1", "own == 1 or to == 1", "min(own == 1, to == 1)", "own == 1 ? to == 0 : to == 1", "share * not own",
	} {
		if err := testkit.Must(Parse(formula, nil, 2)).Ambiguity; err != nil {
			t.Errorf("%s: %v", formula, err)
		}
	}
}
