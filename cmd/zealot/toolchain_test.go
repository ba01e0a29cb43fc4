//go:build toolchain

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// These tests compile and link programs, which takes longer than all the others. .ci/run has them.

// separateProgram runs paper twice, and waits for every goroutine that it has not started itself to end.
const separateProgram = `package main

import (
	"context"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
)

func main() {
	experiment, err := config.Load("paper", "runs=20")
	if err != nil {
		log.Fatal(err)
	}
	before := runtime.NumGoroutine()
	for _, dir := range os.Args[1:] {
		if err := zealot.Run(context.Background(), experiment, dir, zealot.Options{}); err != nil {
			log.Fatal(err)
		}
	}
	for start := time.Now(); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Since(start) > 20*time.Second {
			pprof.Lookup("goroutine").WriteTo(os.Stderr, 1)
			os.Exit(1)
		}
	}
}
`

func TestToolchainBuildsAnotherModuleWithoutCgo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	testkit.Write(dir, "main.go", separateProgram)
	runBlock(t, dir, "go mod init example.test/study\n"+
		"go mod edit -replace github.com/zealot-sim/zealot='"+testkit.Root()+"'\n"+
		"go mod tidy\nCGO_ENABLED=0 go build -o study .")
	first, second, want := filepath.Join(dir, "first"), filepath.Join(dir, "second"), filepath.Join(dir, "command")
	program := prepare(t, filepath.Join(dir, "study"), first, second).start()
	if printed := program.output() + program.stderr.String(); printed != "" {
		t.Errorf("it prints %q", printed)
	}

	execZealot(t, "run", "paper", "--set", "runs=20", "-o", want)
	testkit.SameFiles(t, first, second)
	tablesOf := func(dir string) any { return testkit.Must(format.ReadManifest(os.DirFS(dir))).Tables }
	if !reflect.DeepEqual(tablesOf(first), tablesOf(want)) {
		t.Errorf("the tables are %v, and the command's %v", tablesOf(first), tablesOf(want))
	}
}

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
