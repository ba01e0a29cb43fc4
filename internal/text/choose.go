package text

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/problem"
)

// ChooseScenarios returns, in their order, the scenarios that have a wanted name, or had it before a sweep. The place
// is for the error about a name that none has.
func ChooseScenarios[T any](place string, all []T, wanted []string, names func(T) (name, base string)) (chosen []T, err error) {
	var known []string
	for _, s := range all {
		name, base := names(s)
		if known = append(known, name, base); slices.Contains(wanted, name) || slices.Contains(wanted, base) {
			chosen = append(chosen, s)
		}
	}
	for _, name := range wanted {
		if !slices.Contains(known, name) {
			return nil, problem.New("%s has no scenario %q%s", place, Clip(name), Suggest(name, slices.Values(known)))
		}
	}
	return chosen, nil
}
