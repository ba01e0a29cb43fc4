package format

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Difference is a key in which two stored specs differ. A value is "" where the key is absent.
type Difference struct {
	Path, There, Here string
	isScenario        bool // Here is a whole scenario
}

func (d Difference) String() string {
	switch {
	case d.There == "":
		return fmt.Sprintf("%s is absent there, and %s here", d.Path, d.Here)
	case d.Here == "":
		return fmt.Sprintf("%s is %s there, and absent here", d.Path, d.There)
	}
	return fmt.Sprintf("%s is %s there, and %s here", d.Path, d.There, d.Here)
}

var growing = regexp.MustCompile(`^(runs|design\.file|sweep\..*|scenarios|scenarios\..*\.runs)$`)

// MayGrow reports whether an extension may differ in this key.
func (d Difference) MayGrow() bool {
	isNewScenario := d.There == "" && strings.HasPrefix(d.Path, "scenarios.") && d.isScenario
	return isNewScenario || growing.MatchString(d.Path)
}

// Differences compares two stored specs, key by key, and the input files that both have. It serves messages only: two
// specs that differ in their spelling may still have one identity.
func Differences(there, here []byte) []Difference {
	oldSpec, givenSpec := ParseSpec(there), ParseSpec(here)
	old, given := oldSpec.keys(), givenSpec.keys()
	if old == nil || given == nil {
		return nil
	}
	passedOver := []string{"readings", "extends"}
	if old["format_version"] != nil { // else every word counts
		passedOver = append(passedOver, "name", "title", "authors", "license")
	}
	for _, spec := range []map[string]any{old, given} {
		maps.DeleteFunc(spec, func(key string, _ any) bool { return slices.Contains(passedOver, key) })
		if scenarios, ok := spec["scenarios"].([]any); ok {
			spec["scenarios"] = byName(scenarios)
		}
	}

	differences := compare("", old, given)
	for _, name := range slices.Sorted(maps.Keys(givenSpec.inputs)) {
		before, now := oldSpec.inputs[name], givenSpec.inputs[name]
		if before != "" && before != now {
			differences = append(differences, Difference{Path: "the SHA-256 of the graph's file " + name, There: before[:12], Here: now[:12]})
		}
	}
	return differences
}

func byName(scenarios []any) map[string]any {
	named := map[string]any{}
	for _, s := range scenarios {
		if keys, ok := s.(map[string]any); ok {
			named[fmt.Sprint(keys["name"])] = keys
		}
	}
	return named
}

func compare(path string, there, here any) (differences []Difference) {
	step := func(key string) string { return strings.TrimPrefix(path+"."+key, ".") }
	oldKeys, wasMap := there.(map[string]any)
	keys, isMap := here.(map[string]any)
	oldItems, wasList := there.([]any)
	items, isList := here.([]any)
	switch {
	case wasMap && isMap:
		all := slices.AppendSeq(slices.Collect(maps.Keys(oldKeys)), maps.Keys(keys))
		slices.Sort(all)
		for _, key := range slices.Compact(all) {
			differences = append(differences, compare(step(key), oldKeys[key], keys[key])...)
		}
	case wasList && isList && len(oldItems) == len(items):
		for i := range items {
			differences = append(differences, compare(step(strconv.Itoa(i)), oldItems[i], items[i])...)
		}
	case spell(there) != spell(here):
		differences = []Difference{{
			Path: path, There: problem.Clip(spell(there)), Here: problem.Clip(spell(here)),
			isScenario: keys["name"] != nil,
		}}
	}
	return differences
}

func spell(value any) string {
	if value == nil {
		return ""
	}
	if encoded, err := json.Marshal(value); err == nil {
		return string(encoded)
	}
	return fmt.Sprint(value)
}

// Describe returns the first differences in brackets, after a space, or "" if there are none.
func Describe(differences []Difference) string {
	const most = 4
	var clauses []string
	for _, d := range differences[:min(len(differences), most)] {
		clauses = append(clauses, d.String())
	}
	if len(differences) > most {
		clauses = append(clauses, fmt.Sprintf("%d more keys differ", len(differences)-most))
	}
	if clauses == nil {
		return ""
	}
	return " (" + strings.Join(clauses, "; ") + ")"
}
