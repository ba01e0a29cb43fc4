// Package format says what a dataset is on disk: its tables and columns, where its files lie, which rows share a file,
// and what its manifest and its footers hold. Each version of that is a value, and a dataset is read, verified, repaired
// and archived by its own.
package format

import (
	"cmp"
	"math"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Format is one version of the dataset's format. A released one never changes.
type Format struct {
	Version       int
	Tables        []*table.Schema
	PageChecksums bool // each page of its Parquet files has a CRC-32

	ringsPerTask    float64
	mostRunsPerTask float64
}

// Known lists the formats that this build reads and writes, by their versions from 1.
var Known = []*Format{One, Two, Three}

// Newest returns the format that new folders get.
func Newest() *Format { return Known[len(Known)-1] }

// Find returns the format of a version that comes from outside, or an error that says to upgrade.
func Find(version int) (*Format, error) {
	if version < 1 || version > len(Known) {
		return nil, problem.New("the dataset has format version %d, and this build reads 1 to %d; upgrade Zealot", version, len(Known))
	}
	return Known[version-1], nil
}

// Of returns the format of a version that has been checked, such as an experiment's. 0 stands for 1.
func Of(version int) *Format { return Known[max(version, 1)-1] }

// Table returns the table of that name, or nil if the format has none.
func (f *Format) Table(name string) *table.Schema {
	for _, s := range f.Tables {
		if s.Name == name {
			return s
		}
	}
	return nil
}

// RunsPerTask divides a scenario's runs into tasks of about equal size, and so decides which rows share a file.
func (f *Format) RunsPerTask(nodes int, until float64, runs int) int {
	ringsPerRun := float64(float64(nodes)*(until+2)) + 100
	most := int(min(max(math.Floor(f.ringsPerTask/ringsPerRun), 1), f.mostRunsPerTask))
	tasks := (runs + most - 1) / most
	return (runs + tasks - 1) / tasks
}

// HasIdentity reports whether a dataset has an identity of its own, which covers only what decides its rows, and which
// every task's last file names. Otherwise the digest of the stored spec serves as one.
func (f *Format) HasIdentity() bool { return f.Version >= 2 }

// RecordsReadings reports whether the stored spec says how each network file was read. Otherwise they are read by the
// guesses of the first release.
func (f *Format) RecordsReadings() bool { return f.Version >= 2 }

// NotesAreCodes reports whether scenarios.parameters gives a code for why the theorem does not hold, not a sentence.
func (f *Format) NotesAreCodes() bool { return f.Version >= 2 }

// DescribesVariation reports whether scenarios.parameters has the numbers in which the explicit scenarios differ.
func (f *Format) DescribesVariation() bool { return f.Version >= 3 }

// Note returns what the format stores for such a code.
func (f *Format) Note(code string) string {
	if f.NotesAreCodes() {
		return code
	}
	return cmp.Or(notesOfFormat1[code], code)
}

// NewestEngine returns the newest engine, up to the given one, whose runs a format can hold. Format 1 cannot say that a
// zealot which an intervention has made is partly stubborn.
func NewestEngine(format, upTo int) int {
	if format == One.Version {
		return 1
	}
	return upTo
}
