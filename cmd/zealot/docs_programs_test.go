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

var remark = regexp.MustCompile(` +#.*`)

func TestToolchainRunsTheProgramsAndCommandsInTheDocs(t *testing.T) {
	t.Parallel()
	for _, page := range pages() {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			for _, block := range codeBlock.FindAllStringSubmatch(testkit.Read(page), -1) {
				switch language, code := block[1], block[2]; language {
				case "console":
					for line := range strings.Lines(code) {
						runInCheckout(t, strings.TrimSpace(remark.ReplaceAllString(line, "")))
					}
				case "go":
					compileBlock(t, code)
				}
			}
		})
	}
}

// compileBlock builds a program and runs it. A rule is added to its package, and the engine's tests must pass with it.
func compileBlock(t *testing.T, code string) {
	t.Helper()
	scratch := t.TempDir()
	file := testkit.Write(scratch, "block.go", code)
	if !strings.HasPrefix(code, "package law\n") {
		runBlock(t, testkit.Root(), fmt.Sprintf("go build -o '%s/block' '%s'", scratch, file))
		runBlock(t, scratch, "./block")
		return
	}
	overlay := fmt.Sprintf(`{"Replace": {%q: %q}}`, filepath.Join(testkit.Root(), "engine", "internal", "law", "from_the_docs.go"), file)
	overlayFile := testkit.Write(scratch, "overlay.json", overlay)
	runBlock(t, testkit.Root(), "go test -vet=off -overlay '"+overlayFile+"' -skip 'Law|Agrees|Exact' ./engine ./config")
}

// runInCheckout runs a command that needs the source, at a size that suits a test.
func runInCheckout(t *testing.T, command string) {
	t.Helper()
	root, scratch := testkit.Root(), t.TempDir()
	switch {
	case command == "go test ./..." || strings.HasPrefix(command, "bench/run"): // these two cannot run within a test
		if start, _, _ := strings.Cut(command, " -"); !strings.Contains(string(testkit.Must(os.ReadFile(filepath.Join(root, ".ci", "run")))), "\n"+start) {
			t.Errorf("CI does not run %s", command)
		}
	case command == "python3 release/build.py" || command == "pip install dist/zealot-*.whl": // release/check does both, after the tests
		if !strings.Contains(testkit.Read(filepath.Join(root, ".ci", "run")), "\nrelease/check ") {
			t.Errorf("CI does not try %s", command)
		}
	case strings.HasPrefix(command, "docker compose "): // there is no Docker engine to test with, as the page says
	case strings.HasPrefix(command, "go install "):
		runBlock(t, root, "GOBIN='"+scratch+"' "+command)
		if got := runBlock(t, t.TempDir(), "PATH='"+scratch+"' zealot run consensus"); !strings.Contains(got, "mean_n1") {
			t.Errorf("the installed program prints %q", got)
		}
	case strings.HasPrefix(command, "go mod edit "):
		testkit.Check(t, os.CopyFS(scratch, os.DirFS(filepath.Join(root, "examples", "library"))))
		got := runBlock(t, scratch, "go mod init example.test/study\n"+strings.Replace(command, "PATH/TO/CHECKOUT", "'"+root+"'", 1))
		if !regexp.MustCompile(`^mean N1 6[67]\.\d, phi 66\.7\n$`).MatchString(got) {
			t.Errorf("the separate program prints %q", got)
		}
	case strings.HasPrefix(command, "go test "):
		short := strings.NewReplacer("-schedules 100", "-schedules 1", "-specs 2000", "-specs 1", "-run '^$' -fuzz", "-run", " -promise", "").Replace(command)
		if got := runBlock(t, root, short+" -v"); !strings.Contains(got, "--- PASS") {
			t.Errorf("%s runs no test", command)
		}
	default:
		t.Errorf("no test runs %s", command)
	}
}
