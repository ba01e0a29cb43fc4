package collect

import (
	"slices"
	"strings"
)

// Gaps finds the words, such as R's NA, that stand for no node.
type Gaps struct {
	words    []string
	initials [256]bool // the words' first bytes, which rule out most names at once
	met      []string
	count    int
}

// NewGaps takes the words that stand for a missing name.
func NewGaps(words []string) *Gaps {
	g := &Gaps{words: words}
	for _, word := range words {
		if word != "" {
			g.initials[word[0]] = true
		}
	}
	return g
}

// Is reports whether a name is one of the words, and counts it if so.
func (g *Gaps) Is(name []byte) bool {
	if len(name) == 0 || !g.initials[name[0]] || !slices.Contains(g.words, string(name)) {
		return false
	}
	g.count++
	if !slices.Contains(g.met, string(name)) {
		g.met = append(g.met, string(name))
	}
	return true
}

// Report warns of the gaps, and returns the words that were met, which are all that a reading must record.
func (g *Gaps) Report(b *Builder) []string {
	if b.Options.Missing != "" {
		return g.met
	}
	if g.count > 0 {
		b.Warn("%s is taken for a missing value in %d places, and makes no edge; set `missing` (--missing) to that word, "+
			"or to false if it is a node", strings.Join(g.met, " or "), g.count)
	}
	for _, word := range []string{"NULL", "null", "None", `\N`, "?", "-"} {
		if _, isNode := b.Nodes.Find([]byte(word)); isNode {
			b.Warn("%q is read as a node; set `missing` (--missing) to that word if it stands for none, or to false", word)
		}
	}
	return g.met
}
