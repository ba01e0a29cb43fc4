package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// pythonWith returns the Python in ZEALOT_PYTHON or else that on the PATH, and skips the test if it lacks one of the modules.
func pythonWith(t *testing.T, modules ...string) string {
	t.Helper()
	python := os.Getenv("ZEALOT_PYTHON")
	if python == "" {
		python = "python3"
	}
	const finds = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))"
	if exec.Command(python, append([]string{"-c", finds}, modules...)...).Run() != nil {
		testkit.Lacks(t, "a Python with "+strings.Join(modules, ", ")+", in ZEALOT_PYTHON or on the PATH,")
	}
	return python
}

// runPython runs a script that may import the package zealot, which then finds this build on the PATH.
func runPython(t *testing.T, dir, code string) string {
	t.Helper()
	p := prepare(t, pythonWith(t, "pandas", "pyarrow", "polars", "networkx"), testkit.Write(dir, "block.py", code))
	p.Dir, p.Env = dir, append(p.Env, "PYTHONPATH="+filepath.Join(testkit.Root(), "python"), "ZEALOT_BINARY=zealot")
	return p.start().output()
}
