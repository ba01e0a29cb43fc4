package format

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// State is what a folder holds. The zero value is that of a folder that is empty or absent.
type State struct {
	Manifest *Manifest // of a finished dataset; nil unless a sound one is there
	Damage   error     // what is wrong with the manifest, if one is there and is not sound
	Spec     *Spec     // nil unless one is there
	Others   []string  // the other entries at its top, without the by-products of writers
}

// StateOf says what state a folder is in, and changes nothing. It fails if anything could not be read, as that says nothing of
// what is there. Only the error for a newer format is one of problem.Is.
func StateOf(fsys fs.FS) (State, error) {
	var state State
	entries, err := fs.ReadDir(fsys, ".")
	if disk.IsAbsent(err) {
		return state, nil
	}
	if err != nil {
		return state, err
	}
	for _, entry := range entries {
		if name := entry.Name(); name != SpecFile && !disk.IsByProduct(name) && !disk.IsTemporary(name) {
			state.Others = append(state.Others, name)
		}
	}

	state.Manifest, err = ReadManifest(fsys)
	switch {
	case disk.IsAbsent(err):
	case IsDamage(err):
		state.Damage = err
	case err != nil:
		return State{}, err
	}

	state.Spec, err = ReadSpec(fsys)
	if err != nil && !disk.IsAbsent(err) {
		return State{}, err
	}
	return state, nil
}

// HadManifest reports whether a manifest is there, sound or not.
func (s State) HadManifest() bool { return s.Manifest != nil || s.Damage != nil }

// Identity returns that of the dataset, finished or not, or "" if there is none.
func (s State) Identity() string {
	switch {
	case s.Manifest != nil:
		return IdentityOf(s.Manifest)
	case s.Spec != nil:
		return s.Spec.Identity
	}
	return ""
}

// Pins returns the dataset's Spec.Pins, or nil if there is none. The manifest's versions count, as the spec may be what is damaged.
func (s State) Pins() []string {
	switch {
	case s.Manifest != nil:
		return cmp.Or(s.Spec, new(Spec)).pinsWith(s.Manifest.Format, s.Manifest.Engine)
	case s.Spec != nil:
		return s.Spec.Pins()
	}
	return nil
}

// HasRows reports whether any task may have written a file.
func (s State) HasRows() bool {
	return slices.ContainsFunc(s.Others, func(name string) bool { return Newest().Table(name) != nil })
}

// FinishedTasks returns the number of tasks of a finished dataset, or 0 if there is none.
func (s State) FinishedTasks() (tasks int) {
	if s.Manifest == nil {
		return 0
	}
	for _, file := range s.Manifest.Files {
		if part, ok := Of(s.Manifest.Format).ParsePath(file.Path); ok && part.Number == Last && file.Rows > 0 {
			tasks++
		}
	}
	return tasks
}

// ErrAnotherSpec is in the error for a folder that holds another experiment.
var ErrAnotherSpec = errors.New("it holds the dataset of another spec")

// Admits fails unless the experiment with an identity may write the folder: it holds that dataset, or nothing.
func (s State) Admits(identity string) error {
	switch {
	case s.Identity() == identity || (s.Spec == nil && len(s.Others) == 0):
		return nil
	case len(s.Others) == 0: // it is most likely the author's own spec
		return problem.New("it holds other files, such as %s; choose a new or empty folder", SpecFile)
	case s.Identity() != "":
		return problem.New("%w; choose another folder or name, or remove this folder", ErrAnotherSpec)
	}
	return problem.New("it holds other files, such as %s; choose a new or empty folder", s.Others[0])
}
