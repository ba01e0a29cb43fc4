package graphio

import (
	"maps"
	"slices"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// The ways in which a line "a b" can be meant.
const (
	Undirected = record.Undirected
	Influences = record.Influences // b copies a
	Follows    = record.Follows    // a copies b
)

// FirstReading is the Options.Reading that has the guesses of the first release, right or wrong. Datasets of format 1 do not
// record how their files were read, and so depend on it.
const FirstReading = record.FirstReading

// MaxFileBytes is the size of the largest file that ReadFile takes, packed or unpacked.
const MaxFileBytes = files.MaxFileBytes

type (
	// Options settle what a file leaves open: its Direction, Weights and Header, and a table of Nodes. The zero value goes by the file.
	Options = record.Options
	// Overrides replace guesses about the files, such as their Format, Separator or columns.
	Overrides = record.Overrides
	// Summary says how a file was read. Its Reading is the record of every guess, for Options.Reading.
	Summary = record.Summary
)

// Formats lists the values of Overrides.Format.
func Formats() []string { return slices.Sorted(maps.Keys(record.FormatsByOption)) }

// Separators lists the values of Overrides.Separator.
func Separators() []string { return slices.Sorted(maps.Keys(record.SeparatorsByOption)) }
