package config

import (
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// A scenario's name decides its random numbers, so what this file makes of a spec never changes.

var (
	unsafeInScenario = regexp.MustCompile(`[^\pL\pN._+-]+`)
	unsafeInFolder   = regexp.MustCompile(`[/\\:\p{Cc}]+`) // a path may hold the name of any attribute
)

// nameOf makes a name from the values, not their positions, so that adding a value leaves the other scenarios' random numbers as
// they were.
func (l *loader) nameOf(base string, c combination) string {
	name := base
	for _, p := range c {
		if p.row != nil {
			name += l.design.labelOf(p)
		} else {
			name += labelOf(p.picks)
		}
	}
	if len(name) > maxScenarioBytes {
		return strings.ToValidUTF8(name[:maxScenarioBytes-9], "") + "-" + shortDigest(name)
	}
	return name
}

func labelOf(picks []pick) (label string) {
	for _, p := range picks {
		steps := strings.Split(p.path, ".")
		key := steps[len(steps)-1]
		if _, err := strconv.Atoi(key); err == nil {
			key = p.path
		}
		label += "_" + unsafeInFolder.ReplaceAllString(key, "-") + "-" + p.value.label()
		if isFormula(p.path) && unsafeInScenario.MatchString(p.value.text) { // formulas may differ in their operators alone
			label = strings.TrimRight(label, "-") + "-" + shortDigest(p.value.text)
		}
	}
	return label
}

func (v *value) label() string {
	if x, ok := v.number(); ok && v.tag == "!!float" {
		return shortest(x)
	}
	if !v.isScalar() {
		return shortDigest(string(v.yaml()))
	}
	label := strings.TrimPrefix(path.Clean(v.text), "inputs/")
	return strings.TrimRight(unsafeInScenario.ReplaceAllString(label, "-"), ".")
}

func shortDigest(s string) string { return disk.Sum([]byte(s))[:8] }
