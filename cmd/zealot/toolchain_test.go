//go:build toolchain

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// The tests with this build tag compile programs, or run the manual and the code in other languages. .ci/run has them.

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

func TestToolchainPassesThePythonPackagesTests(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(testkit.Root(), "python")
	for _, file := range append(testkit.Glob(folder, "*/*.py"), testkit.Data("promises_python.txt")) {
		testkit.Read(file) // so that go test does not keep the result once the file has changed
	}
	p := prepare(t, pythonWith(t, "pytest", "pandas", "pyarrow", "polars", "networkx"), "-m", "pytest", "-q", "-p", "no:cacheprovider")
	p.Dir, p.Env = folder, append(p.Env, "ZEALOT_BINARY=zealot")
	if err := p.start().wait(); err != nil {
		t.Errorf("pytest: %v\n%s%s", err, &p.stdout, &p.stderr)
	}
}

func TestToolchainRunsTheExampleConsumers(t *testing.T) {
	t.Parallel()
	examples := filepath.Join(testkit.Root(), "examples")
	inGo := filepath.Join(t.TempDir(), "consumer")
	testkit.Check(t, exec.Command("go", "build", "-o", inGo, filepath.Join(examples, "consumer")).Run())
	for name, command := range map[string][]string{"Go": {inGo}, "JavaScript": {"node", filepath.Join(examples, "node", "consumer.js")}} {
		t.Run(name, func(t *testing.T) {
			if _, err := os.Stat(filepath.Join(examples, "node", "node_modules")); err != nil && name != "Go" {
				testkit.Lacks(t, "examples/node/node_modules")
			}
			url := startBroker(t)
			consumer := prepare(t, testkit.Program(t, command[0]), append(command[1:], url, "study")...).start().says("listening")
			dir, _ := simulate(t, twoScenarios, "--nats", url, "--pace", "200")
			counts := execZealot(t, "query", dir, "select scenario || ' ' || count(*) as x from events group by scenario order by scenario", "--format", "csv")
			if got := consumer.output(); "x\n"+got != counts {
				t.Errorf("it counts\n%swant\n%s", got, counts)
			}
		})
	}
}
