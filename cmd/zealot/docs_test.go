//go:build toolchain

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

var (
	codeBlock = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	pageLink  = regexp.MustCompile(`\]\(([^)#]+)[^)]*\)`)
)

func pages() []string {
	return append(testkit.Glob(testkit.Root(), "docs/*.md"), filepath.Join(testkit.Root(), "README.md"))
}

// Each page's blocks run in order, in a folder of their own that has the examples.
func TestToolchainRunsTheDocs(t *testing.T) {
	t.Parallel()
	for _, page := range pages() {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			content, dir := string(testkit.Must(os.ReadFile(page))), t.TempDir()
			for _, m := range pageLink.FindAllStringSubmatch(content, -1) {
				testkit.Must(os.Stat(filepath.Join(filepath.Dir(page), m[1])))
			}
			testkit.Check(t, os.Symlink(filepath.Join(testkit.Root(), "examples"), filepath.Join(dir, "examples")))
			local := strings.NewReplacer("127.0.0.1:4222", freeAddress(), "127.0.0.1:8080", freeAddress(), "go run ./cmd/zealot", "zealot")
			printed, script := "", "" // a block of Python goes on from those before it
			for _, m := range codeBlock.FindAllStringSubmatch(content, -1) {
				switch code := local.Replace(m[2]); m[1] {
				case "sh":
					printed = runBlock(t, dir, code)
				case "output":
					if code != printed {
						t.Errorf("the page shows\n%sand the command prints\n%s", code, printed)
					}
				case "yaml":
					execZealot(t, "run", testkit.Write(dir, "spec.yaml", code), "-o", t.TempDir())
				case "sql":
					if len(rowsOf(t, "query", filepath.Join(dir, "out"), code)) == 0 {
						t.Errorf("no rows come from\n%s", code)
					}
				case "python":
					script += code
					runPython(t, dir, script)
				case "r":
					runBlock(t, dir, testkit.Program(t, "Rscript")+" "+testkit.Write(dir, "block.R", code))
				case "console", "go": // see docs_programs_test.go
				case "text", "mermaid":
				default:
					t.Errorf("no test runs a block of %s", m[1])
				}
			}
		})
	}
}

func TestToolchainRecipesKeepApartScenariosThatLookLikeNumbers(t *testing.T) {
	t.Parallel()
	blocks := map[string]string{} // the last of each language
	for _, m := range codeBlock.FindAllStringSubmatch(string(testkit.Must(os.ReadFile(filepath.Join(testkit.Root(), "docs", "dataset.md")))), -1) {
		blocks[m[1]] = m[2]
	}
	for _, names := range [][2]string{{"0.1", "0.10"}, {"01", "1"}} {
		dir := t.TempDir()
		scenarios := fmt.Sprintf("scenarios=[{name: %q}, {name: %q}]", names[0], names[1])
		execZealot(t, "run", "starter", "--set", "runs=2", "--set", scenarios, "-o", filepath.Join(dir, "results", "echo-chamber"))

		python := blocks["python"] + `print(*sorted(set(runs["scenario"])), *sorted(set(events.collect()["scenario"])))`
		r := blocks["r"] + `cat(sort(unique(runs$scenario)), "")`
		got := runPython(t, dir, python) +
			runBlock(t, dir, testkit.Program(t, "Rscript")+" "+testkit.Write(dir, "block.R", r)) +
			runBlock(t, dir, strings.TrimSpace(blocks["sh"])+" | grep -o '^│ [01.]*' | cut -d' ' -f2 | grep . | sort")
		if want := strings.Repeat(names[0]+" "+names[1]+" ", 4); strings.Join(strings.Fields(got), " ")+" " != want {
			t.Errorf("pandas, Polars, R and DuckDB find the scenarios %q", got)
		}
	}
}
