// Package config reads and checks a spec, and expands it into scenarios and tasks. docs/spec.md describes the keys.
package config

import (
	"bytes"
	"io"
	"io/fs"
	"os"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// Experiment is a checked spec. Nothing in it may be changed.
type Experiment struct {
	Name      string
	Format    int // the version of its dataset's format
	Engine    int
	Arrow     bool
	Title     string
	Authors   []string
	License   string
	Scenarios []*Scenario
	Networks  []*Network
	Tasks     []Task

	// Spec is the resolved spec, as a dataset stores it. It ends with the digests of its inputs.
	Spec []byte

	inputs   []Input
	identity string
	stages   []format.Stage // what the dataset was before each of its extensions
	request  request
}

// Digest is the SHA-256 of Spec, and so changes with any word of the spec or byte of its input files.
func (e *Experiment) Digest() string { return disk.Sum(e.Spec) }

// Identity is the same for two experiments that make the same dataset, whatever their names, titles and authors, and in
// every release. In format 1 it is the Digest.
func (e *Experiment) Identity() string { return e.identity }

// WithDefaults reads the spec again, with these values for the keys that it leaves open. Each is "key=value".
func (e *Experiment) WithDefaults(defaults ...string) (*Experiment, error) {
	r := e.request
	r.defaults = func(string) ([]string, error) { return defaults, nil }
	return r.load()
}

// Sources lists the files that define the experiment: the resolved spec, and then its inputs.
func (e *Experiment) Sources() []Input {
	return append([]Input{{Name: format.SpecFile, Size: int64(len(e.Spec)), SHA256: e.Digest()}}, e.inputs...)
}

// Open opens one of the Sources by its name.
func (e *Experiment) Open(name string) (io.ReadCloser, error) {
	for _, input := range e.inputs {
		switch {
		case input.Name != name:
		case input.content != nil:
			return io.NopCloser(bytes.NewReader(input.content)), nil
		default:
			return os.Open(input.path)
		}
	}
	if name != format.SpecFile {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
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
