package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

const twoScenarios = `
runs: 30
graph: {model: erdos_renyi, n: 100, p: 0.1}
zealots: [{opinion: 0, count: 20}, {opinion: 1, count: 40}]
scenarios: [{name: brief, until: 0.01}, {name: main}]
`

func TestTheSameCommandFinishesWhatIsMissing(t *testing.T) {
	t.Parallel()
	want, spec := simulate(t, twoScenarios)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		dir := filepath.Join(t.TempDir(), "out")
		first := start(t, "run", spec, "-o", dir, "--pace", "0.1") // main would take half an hour
		testkit.Eventually(t, "a task is done", func() bool { return len(testkit.Glob(dir, "runs/*/*")) > 0 })
		start(t, "run", spec, "-o", dir).fails(2, "another process is writing")
		if info := testkit.Must(os.Stat(filepath.Join(dir, ".broker", "address.json"))); info.Mode().Perm() != 0o600 {
			t.Errorf("the broker's address has the mode %v", info.Mode())
		}
		if first.signal(signal); signal == syscall.SIGINT {
			first.fails(1, "run the same command again")
		}
		start(t, "query", dir, "errors").fails(2, "unfinished")
		start(t, "archive", dir, "-o", dir+".zip").fails(2, "unfinished")
		start(t, "run", spec, "-o", dir).says("had 30 runs already").output()
		testkit.SameFiles(t, dir, want)
	}
}

// A limit on the size of files makes real writes fail as a full disk does, and needs no privilege.
func TestAFullDiskGivesAClearErrorAndTheRunResumes(t *testing.T) {
	t.Parallel()
	want, spec := simulate(t, twoScenarios)
	dir := filepath.Join(t.TempDir(), "out")
	prepare(t, "sh", "-c", `ulimit -f 200; exec zealot run "$0" -o "$1"`, spec, dir).start().fails(1, "is full")
	execZealot(t, "run", spec, "-o", dir)
	testkit.SameFiles(t, dir, want)
}

// withoutPrivilege runs the command so that the modes of files bind it, as they do not bind root.
func withoutPrivilege(t *testing.T, args ...string) *process {
	if os.Geteuid() != 0 {
		return start(t, args...)
	}
	return prepare(t, testkit.Program(t, "setpriv"), append([]string{"--bounding-set=-dac_override", "zealot"}, args...)...).start()
}

func TestAFinishedDatasetNeedNotBeWritable(t *testing.T) {
	t.Parallel()
	dir, spec := simulate(t, twoScenarios)
	testkit.Check(t, os.Chmod(dir, 0o500))
	defer func() { _ = os.Chmod(dir, 0o700) }()
	withoutPrivilege(t, "run", spec, "-o", dir).says("holds this experiment already").output()
	withoutPrivilege(t, "run", spec, "-o", dir, "--set", "title=Other").fails(1, "cannot be written")
}
