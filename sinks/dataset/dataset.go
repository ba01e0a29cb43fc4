// Package dataset reads, verifies and archives the folders that sinks write, without NATS and without SQL.
package dataset

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

// Manifest is the content of manifest.json.
type Manifest = format.Manifest

// Dataset is an open folder or archive.
type Dataset struct {
	Dir      string    // where the files are; for an archive, a temporary folder
	Manifest *Manifest // nil if the dataset is unfinished
	Thin     bool      // an archive without tables
	Format   int       // the version of its format

	format     *format.Format
	lineage    format.Lineage
	experiment func() (*config.Experiment, error)
	source     string
	unpacked   *disk.Scratch // nil for a folder
	inBag      bool
	bagFaults  []Fault
	parts      map[partition][]cursor.File // in the order of their rows
	tableBytes map[string]int64
	intact     sync.Map     // the paths of the files whose digests have been checked
	sources    func() error // checkSources, once
}

type partition struct {
	table, name string
}

// Open opens a finished dataset: a folder, an archive, or an unpacked archive. Close it after use.
func Open(path string) (*Dataset, error) { return open(path, false) }

// OpenPartial is Open that also takes an unfinished dataset, of which it shows the whole runs only.
func OpenPartial(path string) (*Dataset, error) { return open(path, true) }

func open(path string, partial bool) (*Dataset, error) {
	d := &Dataset{Dir: path, source: path, parts: map[partition][]cursor.File{}, tableBytes: map[string]int64{}}
	files, err := d.list(partial)
	if err != nil {
		d.Close()
		return nil, err
	}
	d.Format = d.format.Version
	d.experiment = sync.OnceValues(func() (*config.Experiment, error) { return config.LoadStored(d.Dir) })
	d.sources = sync.OnceValue(d.checkSources)
	for _, f := range files {
		if part, ok := d.format.ParsePath(f.Path); ok {
			key := partition{part.Table.Name, part.Partition}
			d.parts[key] = append(d.parts[key], cursor.File{Part: part, File: f})
			d.tableBytes[part.Table.Name] += f.Size
		}
	}
	return d, nil
}

// list finds the dataset and its format, and returns its files.
func (d *Dataset) list(partial bool) ([]format.File, error) {
	info, err := os.Stat(d.source)
	if err != nil {
		return nil, problem.New("%s: %w; give the folder that `zealot run` wrote, or an archive", d.source, errors.Unwrap(err))
	}
	if !info.IsDir() {
		if err := d.unpack(); err != nil {
			return nil, err
		}
	}
	if _, err := os.Stat(filepath.Join(d.Dir, bagDeclaration)); err == nil {
		d.inBag = true
		d.enterBag()
	}

	state, err := format.StateOf(d.fsys())
	switch {
	case problem.Is(err):
		return nil, problem.New("%s: %w", d.source, err)
	case err != nil:
		return nil, d.unreadable(err)
	case state.Damage != nil:
		return nil, fmt.Errorf("%s: %w; %s", d.source, state.Damage, d.Remedy())
	case state.Manifest != nil:
		d.Manifest = state.Manifest
		d.format = format.Of(d.Manifest.Format)
		d.lineage.Identity = state.Identity()
		return d.Manifest.Files, nil
	case state.Spec == nil:
		return nil, problem.New("%s is not a dataset: it has no %s; give the folder that `zealot run` wrote", d.source, format.SpecFile)
	case !partial:
		return nil, problem.New("%s is unfinished; finish it with `%s`, or query its whole runs with --partial", d.source, d.command())
	}
	return d.listUnfinished(state.Spec)
}

// unreadable is the error for a file that could not be read, and may well be sound.
func (d *Dataset) unreadable(err error) error {
	return fmt.Errorf("%s cannot be read: %w; check its permissions and its disk", d.source, err)
}

// listUnfinished returns the files of the tasks that are whole.
func (d *Dataset) listUnfinished(spec *format.Spec) (files []format.File, err error) {
	d.lineage = format.Lineage{Identity: spec.Identity, Stages: spec.Extends}
	d.format, err = format.Find(spec.Format)
	if err != nil {
		return nil, problem.New("%s: %w", d.source, err)
	}
	d.lineage = d.describedLineage()
	for _, s := range d.format.Tables {
		if table.RoleOf(s) != table.Closing {
			continue
		}
		lasts, err := d.format.LastParts(d.fsys(), s)
		if err != nil {
			return nil, d.unreadable(err)
		}
		for _, last := range lasts {
			listed, err := d.format.ReadReceipt(d.fsys(), d.lineage.Of(last.Task), last.Path())
			if err != nil && !format.IsDamage(err) {
				return nil, d.unreadable(err)
			}
			files = append(files, listed...)
		}
	}
	format.Sort(files)
	return files, nil
}

// describedLineage returns that of the experiment whose scenarios the folder has. While an extension is moved into place, the
// spec may be the new one and the table scenarios still the old.
func (d *Dataset) describedLineage() format.Lineage {
	stages := d.lineage.Stages
	if len(stages) == 0 {
		return d.lineage
	}
	earlier := format.Lineage{Identity: stages[len(stages)-1].Identity, Stages: stages[:len(stages)-1]}
	scenarios := format.Part{Table: d.format.Table(table.Scenarios), Number: format.Last}
	if _, err := d.format.ReadReceipt(d.fsys(), earlier.Identity, scenarios.Path()); err == nil {
		return earlier
	}
	return d.lineage
}

func (d *Dataset) fsys() fs.FS { return disk.Dir(d.Dir) }

func (d *Dataset) command() string {
	return "zealot run " + problem.Shell(filepath.Join(d.Dir, format.SpecFile)) + " -o " + problem.Shell(d.Dir)
}

// Remedy says how to get an intact dataset in place of a damaged one.
func (d *Dataset) Remedy() string {
	if d.unpacked != nil {
		return "get an intact copy of the archive"
	}
	return "`" + d.command() + "` repairs it, if its spec and inputs are intact"
}

// Close removes what was unpacked from an archive.
func (d *Dataset) Close() { d.unpacked.Remove() }

// Experiment reads the dataset's spec, and makes its graphs. Only the first call costs time.
func (d *Dataset) Experiment() (*config.Experiment, error) { return d.experiment() }

// Files returns the paths of a table's files that hold rows, within Dir, for the given scenarios or graphs. It fails if
// one is missing or has the wrong size, or if a small table differs from the manifest in any way.
func (d *Dataset) Files(tableName string, partitions ...string) (paths []string, err error) {
	if i := slices.IndexFunc(d.bagFaults, func(f Fault) bool { return strings.HasPrefix(f.File, bagDataset) }); i >= 0 {
		return nil, fmt.Errorf("%s is damaged (%s: %s); %s", d.source, d.bagFaults[i].File, d.bagFaults[i].Problem, d.Remedy())
	}
	if d.Thin {
		return nil, problem.New("%s is a thin archive, without tables; make them again with `zealot run %s`", d.source, problem.Shell(d.source))
	}
	for _, name := range partitions {
		for _, f := range d.parts[partition{tableName, name}] {
			if err := d.checkIntact(f); err != nil {
				return nil, err
			}
			if f.Rows > 0 {
				paths = append(paths, f.File.Path)
			}
		}
	}
	return paths, nil
}

// Rows yields a scenario's rows of a table in their order, a batch at a time. A batch is valid until the next.
func (d *Dataset) Rows(tableName, scenario string) iter.Seq2[*tables.Batch, error] {
	return func(yield func(*tables.Batch, error) bool) {
		if d.format.Table(tableName) == nil {
			return
		}
		if _, err := d.Files(tableName, scenario); err != nil {
			yield(nil, err)
			return
		}
		c := d.cursor(tableName, scenario, anyTask)
		defer cursor.Close(c)
		for ; c.OK(); c.Row = c.Len() {
			if !yield(c.Batch, nil) {
				return
			}
		}
		if c.Err() != nil {
			yield(nil, c.Err())
		}
	}
}
