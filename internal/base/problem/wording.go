package problem

import (
	"fmt"
	"iter"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Suggest returns a clause such as `; did you mean "runs"?` for the candidate nearest to word, or "" without any.
func Suggest(word string, candidates iter.Seq[string]) string {
	const mostCompared = 1_000_000
	best, least, seen := "", -1, 0
	word = strings.ToLower(Clip(word))
	for c := range candidates {
		if d := levenshtein.ComputeDistance(word, strings.ToLower(Clip(c))); least < 0 || d < least {
			best, least = c, d
		}
		seen++
		if seen == mostCompared {
			break
		}
	}
	if least < 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", Clip(best))
}

// Clip shortens a user's text to a length that suits a message.
func Clip(s string) string {
	const most = 80
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "") + "..."
}

// Shell quotes a word for a POSIX shell, where it needs that.
func Shell(word string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%"
	if word != "" && strings.Trim(word, safe) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
