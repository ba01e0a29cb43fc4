package scenario

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Choose returns, in their order, the scenarios that have a wanted name, or had it before a sweep. The place
// is for the error about a name that none has.
func Choose[T any](place string, all []T, wanted []string, names func(T) (name, base string)) (chosen []T, err error) {
	var known []string
	for _, s := range all {
		name, base := names(s)
		known = append(known, name, base)
		if slices.Contains(wanted, name) || slices.Contains(wanted, base) {
			chosen = append(chosen, s)
		}
	}
	for _, name := range wanted {
		if !slices.Contains(known, name) {
			return nil, problem.New("%s has no scenario %q%s", place, problem.Clip(name), problem.Suggest(name, slices.Values(known)))
		}
	}
	return chosen, nil
}
