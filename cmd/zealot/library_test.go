package main

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/testkit"
)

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

func TestAnotherModuleRunsThePipelineWithoutCgo(t *testing.T) {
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
