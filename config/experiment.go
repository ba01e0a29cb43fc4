// Package config reads and checks a spec, and expands it into scenarios and tasks. docs/spec.md describes the keys.
package config

import (
	"bytes"
	"io"
	"os"

	"github.com/zealot-sim/zealot/internal/disk"
)

// Experiment is a checked spec. Nothing in it may be changed.
type Experiment struct {
	Name      string
	Engine    int
	Arrow     bool
	Title     string
	Authors   []string
	License   string
	Scenarios []*Scenario
	Networks  []*Network
	Tasks     []Task

	// Spec is the resolved spec, as a dataset stores it. It ends with the digests of its inputs.
	Spec   []byte
	inputs []Input
}

// Digest identifies the spec and its input files.
func (e *Experiment) Digest() string { return disk.Sum(e.Spec) }

// Sources lists the files that define the experiment: the resolved spec, and then its inputs.
func (e *Experiment) Sources() []Input {
	return append([]Input{{Name: "spec.yaml", Size: int64(len(e.Spec)), SHA256: e.Digest()}}, e.inputs...)
}

// Open opens one of the Sources by its name.
func (e *Experiment) Open(name string) (io.ReadCloser, error) {
	for _, input := range e.inputs {
		if input.Name == name {
			return os.Open(input.path)
		}
	}
	return io.NopCloser(bytes.NewReader(e.Spec)), nil
}

// Runs returns the number of runs in all scenarios.
func (e *Experiment) Runs() (runs int) {
	for _, s := range e.Scenarios {
		runs += s.Runs
	}
	return runs
}
