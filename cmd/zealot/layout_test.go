package main

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

const module = "github.com/zealot-sim/zealot/"

func TestImportsRunOneWay(t *testing.T) {
	t.Parallel()
	layers := []string{"internal", "engine", "config", "producer", "sinks", "queries", "cmd"}
	layer := func(path string) int {
		return slices.Index(layers, strings.Split(strings.TrimPrefix(path, module), "/")[0])
	}
	unknown := map[string]string{
		"engine": "nats|yaml|arrow", "engine/graph": "nats|yaml|arrow", "engine/theory": "nats|yaml|arrow", "engine/graphio": "nats|yaml", "config": "nats|duckdb",
		"producer": "parquet|duckdb", "producer/tables": "nats|wire", "sinks": "duckdb", "sinks/dataset": "nats|wire|duckdb", "queries": "nats|wire",
	}
	listed := testkit.Must(exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output())
	for line := range strings.Lines(string(listed)) {
		paths := strings.Fields(line)
		banned := unknown[strings.TrimPrefix(paths[0], module)]
		for _, imported := range paths[1:] {
			if (strings.HasPrefix(imported, module) && layer(paths[0]) >= 0 && layer(imported) > layer(paths[0])) || (banned != "" && regexp.MustCompile(banned).MatchString(imported)) {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}
