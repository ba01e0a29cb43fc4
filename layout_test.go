package zealot_test

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

const module = "github.com/zealot-sim/zealot"

// layers lists the packages by their folders. Each may depend only on those before it.
var layers = []string{
	"internal/base", "internal/data", "internal/transport",
	"engine", "internal/model", "config", "internal/runs", "calibration", "producer", "sinks", "$",
	"internal/app", "queries", "internal/testkit/link|cmd|bench|examples",
}

// ignorance says what a package must not link, however indirectly.
var ignorance = map[string]string{
	"engine":                                 "nats|yaml|arrow",
	"engine/graph":                           "nats|yaml|arrow",
	"engine/theory":                          "nats|yaml|arrow",
	"engine/graphio":                         "nats|yaml",
	"engine/graphio/internal/frozen/readers": "guess",
	"engine/graphio/internal/frozen/format1": "guess",
	"config":                                 "nats|duckdb",
	"calibration":                            "nats|duckdb",
	"producer":                               "nats-server|duckdb",
	"producer/stream":                        "nats-server|duckdb",
	"producer/tables":                        "nats|duckdb",
	"sinks":                                  "nats-server|duckdb",
	"sinks/dataset":                          "nats|duckdb",
	"":                                       "duckdb",
	"queries":                                "nats",
	"queries/report":                         "nats",
}

func folderOf(path string) string { return strings.TrimPrefix(strings.TrimPrefix(path, module), "/") }

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return regexp.MustCompile("^(" + layer + ")").MatchString(folder) })
}

func TestDependenciesRunOneWay(t *testing.T) {
	t.Parallel()
	listed := testkit.Must(exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"/...").Output())
	checked := 0
	for line := range strings.Lines(string(listed)) {
		paths := strings.Fields(line)
		folder := folderOf(paths[0])
		if strings.HasPrefix(folder, "internal/testkit") {
			continue
		}
		banned, hasBan := ignorance[folder]
		if hasBan {
			checked++
		}
		if layerOf(folder) < 0 {
			t.Errorf("%s is in no layer", folder)
		}
		for _, dependency := range paths[1:] {
			layer := layerOf(folderOf(dependency))
			upward := strings.HasPrefix(dependency, module) && (layer < 0 || layer > layerOf(folder))
			if upward || (hasBan && regexp.MustCompile(banned).MatchString(dependency)) {
				t.Errorf("%s depends on %s", paths[0], dependency)
			}
		}
	}
	if checked != len(ignorance) {
		t.Errorf("only %d of the %d packages with a ban exist", checked, len(ignorance))
	}
}
