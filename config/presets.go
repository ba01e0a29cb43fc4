package config

import (
	"embed"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

//go:embed presets/*.yaml presets/*.csv
var presets embed.FS

// Presets lists the names of the built-in specs.
func Presets() (names []string) {
	entries, _ := presets.ReadDir("presets")
	for _, entry := range entries {
		if name, isSpec := strings.CutSuffix(entry.Name(), ".yaml"); isSpec {
			names = append(names, name)
		}
	}
	return names
}

// Preset returns a built-in spec with its comments.
func Preset(name string) ([]byte, error) {
	if !slices.Contains(Presets(), name) {
		return nil, problem.New("there is no preset %q%s The presets are %s",
			name, problem.Suggest(name, slices.Values(Presets())), strings.Join(Presets(), ", "))
	}
	return presets.ReadFile("presets/" + name + ".yaml")
}

// presetFile returns the built-in table that a spec names as preset:NAME, or nil.
func presetFile(given string) (name string, content []byte) {
	name, isPreset := strings.CutPrefix(given, "preset:")
	if !isPreset || !strings.HasSuffix(name, ".csv") {
		return "", nil
	}
	content, _ = presets.ReadFile("presets/" + name)
	return name, content
}
