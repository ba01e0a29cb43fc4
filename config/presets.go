package config

import (
	"embed"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

//go:embed presets/*.yaml
var presets embed.FS

// Presets lists the names of the built-in specs.
func Presets() (names []string) {
	entries, _ := presets.ReadDir("presets")
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".yaml"))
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
