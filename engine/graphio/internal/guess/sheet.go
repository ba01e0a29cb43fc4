package guess

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/internal/base/workbook"
)

// What the names of sheets tend to be.
var (
	EdgeSheets = regexp.MustCompile(`(?i)edge|link|\bties?\b|connection|relation|matrix`)
	noteSheets = regexp.MustCompile(`(?i)^(read ?me|notes?|about|info|legend|codebook)$`)
	NodeSheets = regexp.MustCompile(`(?i)node|vert|attribute|element|people`)
)

// OpeningFor returns the guesses for a table whose sheet is likely to have such a name. The pattern may be nil.
func OpeningFor(likely *regexp.Regexp) files.Opening {
	guessSheet := func(used []string) (string, error) { return chooseAmong(used, likely) }
	return files.Opening{GuessSeparator: guessSeparator, GuessSheet: guessSheet}
}

func chooseAmong(used []string, likely *regexp.Regexp) (string, error) {
	named := slices.DeleteFunc(slices.Clone(used), func(name string) bool { return likely == nil || !likely.MatchString(name) })
	if slices.ContainsFunc(used, func(name string) bool { return !noteSheets.MatchString(name) }) {
		used = slices.DeleteFunc(used, noteSheets.MatchString)
	}

	switch {
	case len(used) == 0:
		return "", errors.New("every sheet is empty; check that it is the right workbook")
	case len(used) == 1:
		return used[0], nil
	case len(named) == 1:
		return named[0], nil
	}
	return "", fmt.Errorf("%w; choose one with `sheet` (--sheet), or with `nodes_sheet` (--nodes-sheet) for a node table",
		workbook.ChoiceError{Sheets: used})
}
