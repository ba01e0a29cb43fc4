// Package store is where a dataset's files are. Those who write a dataset say which files to commit, and in which order. How a
// commit outlasts a crash is the store's own affair.
package store

import (
	"io"
	"io/fs"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// Files reads, lists and changes the files of one dataset. Names have slashes, as in package io/fs. Only an error that is
// fs.ErrNotExist means that a file is absent. A change is durable once its method has returned nil.
type Files interface {
	fs.FS

	// Commit gives a file its content, whole or not at all. It replaces any file of that name.
	Commit(name string, write func(io.Writer) error) error
	// Keep is Commit for a file that has the right content already, from a writer that may have died in the middle of its Commit.
	Keep(name string) error
	// Copy commits copies of some files of one folder to another, and passes over those that are absent. "." is the top.
	Copy(from, to string, names []string) error
	// Remove removes a file, or a folder with all that is in it. It does nothing for one that is absent.
	Remove(name string) error
	// Tidy removes what commits have left that never ended. No other commit may be under way.
	Tidy() error
}

// ErrClaimed means that another process is writing the dataset.
var ErrClaimed = disk.ErrLocked

// Store is a dataset's files, with the right to write them.
type Store interface {
	Files

	// Claim takes that right, alone or shared with others who do not want it alone. It ends with release, or with the process.
	Claim(alone bool) (release func(), err error)
	// TidyClaims removes what claims have left, unless one is held.
	TidyClaims()
	Close() error
}
