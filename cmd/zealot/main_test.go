package main

import (
	"archive/zip"
	"bytes"
	"context"
	"flag"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// The test binary is also on the PATH as zealot, so that tests run it as real processes.
func TestMain(m *testing.M) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "NATS_") && !slices.Contains([]string{"zealot", hastyZealot}, filepath.Base(os.Args[0])) {
			_ = os.Unsetenv(name) // tests talk to their own brokers only
		}
	}
	// These tests wait for about as long as they compute. One for each core would leave a small machine half idle, and bring the
	// package near the ten minutes that go test allows. A -parallel on the command line still wins.
	if err := flag.Set("test.parallel", strconv.Itoa(max(runtime.GOMAXPROCS(0), 5))); err != nil {
		panic(err)
	}
	testscript.Main(m, map[string]func(){"zealot": main, hastyZealot: func() {
		wire.Timeout = wire.Timeout.Over(haste)
		main()
	}})
}

// hastyZealot is the command with timeouts that are shorter by the factor haste.
const (
	hastyZealot = "zealot-in-haste"
	haste       = 5
)

func startInHaste(t testing.TB, args ...string) *process {
	t.Helper()
	return prepare(t, hastyZealot, args...).start()
}

func TestScripts(t *testing.T) {
	setup := func(env *testscript.Env) error {
		env.Setenv("FORMAT1", testkit.Data("format1"))
		env.Setenv("FORMS", testkit.Data("forms"))
		return nil
	}
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Setup: setup, RequireExplicitExec: true, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits STATUS PROGRAM ARGS... is exec with a certain exit status.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if err := ts.Exec(args[1], args[2:]...); fmt.Sprint(err) != "exit status "+args[0] {
				ts.Fatalf("got %v, want exit status %s", err, args[0])
			}
		},
		// unzip FILE DIR unpacks an archive.
		"unzip": func(ts *testscript.TestScript, _ bool, args []string) {
			archive, err := zip.OpenReader(ts.MkAbs(args[0]))
			ts.Check(err)
			defer archive.Close()
			ts.Check(os.CopyFS(ts.MkAbs(args[1]), archive))
		},
		// same DIR DIR compares two folders byte for byte.
		"same": func(ts *testscript.TestScript, negated bool, args []string) {
			if maps.Equal(testkit.Tree(ts.MkAbs(args[0])), testkit.Tree(ts.MkAbs(args[1]))) == negated {
				ts.Fatalf("comparing %s and %s gives the wrong answer", args[0], args[1])
			}
		},
	}})
}

type buffer struct {
	mutex sync.Mutex
	bytes bytes.Buffer
}

func (b *buffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.bytes.Write(p)
}

func (b *buffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.bytes.String()
}

// process is a program that a test has started, and that ends with the test.
type process struct {
	*exec.Cmd
	t              testing.TB
	stdout, stderr buffer
	wait           func() error
}

func prepare(t testing.TB, program string, args ...string) *process {
	ctx, cancel := context.WithTimeout(context.Background(), testkit.Patience)
	p := &process{Cmd: exec.CommandContext(ctx, program, args...), t: t}
	p.Stdout, p.Stderr, p.Env, p.wait = &p.stdout, &p.stderr, append(os.Environ(), "TMPDIR="+t.TempDir()), sync.OnceValue(p.Wait)
	t.Cleanup(func() { cancel(); _ = p.wait() })
	return p
}

// runBlock runs a shell script, and ends whatever that has left running.
func runBlock(t *testing.T, dir, code string) string {
	t.Helper()
	if strings.Contains(code, "duckdb ") {
		testkit.Program(t, "duckdb")
	}
	p := prepare(t, "bash", "-ec", "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n"+code)
	p.Dir = dir
	return p.start().output()
}

func (p *process) start() *process {
	p.t.Helper()
	testkit.Check(p.t, p.Start())
	return p
}

func start(t testing.TB, args ...string) *process {
	t.Helper()
	return prepare(t, "zealot", args...).start()
}

// output waits for the process to succeed.
func (p *process) output() string {
	p.t.Helper()
	if err := p.wait(); err != nil {
		p.t.Fatalf("%s: %v\n%s", p.Args, err, &p.stderr)
	}
	return p.stdout.String()
}

// fails waits for the process to end with the status and the message.
func (p *process) fails(status int, message string) {
	p.t.Helper()
	if _ = p.wait(); p.ProcessState.ExitCode() != status || !strings.Contains(p.stderr.String()+p.stdout.String(), message) {
		p.t.Errorf("%s: %v, want status %d and %q\n%s%s", p.Args, p.ProcessState, status, message, &p.stdout, &p.stderr)
	}
}

func (p *process) signal(s syscall.Signal) {
	if _ = p.Process.Signal(s); s == syscall.SIGKILL {
		_ = p.wait()
	}
}

func (p *process) says(text string) *process {
	p.t.Helper()
	testkit.Eventually(p.t, fmt.Sprintf("%s says %q", p.Args, text), func() bool { return strings.Contains(p.stderr.String(), text) })
	return p
}

// execZealot runs the command, and returns what it has printed.
func execZealot(t testing.TB, args ...string) string {
	t.Helper()
	return start(t, args...).output()
}

func rowsOf(t testing.TB, args ...string) []testkit.Row {
	t.Helper()
	return testkit.ParseRows(t, execZealot(t, append(args, "--format", "json")...))
}

// simulate runs a spec, and returns the paths of its dataset and its file.
func simulate(t testing.TB, spec string, args ...string) (dir, file string) {
	t.Helper()
	dir, file = filepath.Join(t.TempDir(), "out"), testkit.Write(t.TempDir(), "study.yaml", spec)
	execZealot(t, append([]string{"run", file, "-o", dir}, args...)...)
	return dir, file
}

var ports = struct {
	sync.Mutex
	next int
}{next: 10_000 + os.Getpid()%100*200}

// freeAddress stays below the ports that the system gives to clients, so that a server can restart on it.
func freeAddress() string {
	ports.Lock()
	defer ports.Unlock()
	for {
		ports.next++
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", ports.next)); err == nil {
			_ = listener.Close()
			return listener.Addr().String()
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	_, list, _ := strings.Cut(execZealot(t, "--help"), "Available Commands:\n")
	list, _, _ = strings.Cut(list, "\n\n")
	for line := range strings.Lines(list) {
		if name := strings.Fields(line)[0]; name != "help" && !strings.Contains(execZealot(t, name, "--help"), "Examples:\n") {
			t.Errorf("%s has no example", name)
		}
	}
}
