// Package dataset reads, verifies and archives the folders that sinks write, without NATS and without SQL.
package dataset

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/layout"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/text"
)

// Manifest is the content of manifest.json.
type Manifest = layout.Manifest

// Dataset is an open folder or archive.
type Dataset struct {
	Dir       string    // where the files are; for an archive, a temporary folder
	Manifest  *Manifest // nil if the dataset is unfinished
	Thin      bool      // an archive without tables
	source    string
	temporary string
	bagFaults []Fault
	parts     map[partition][]file // in the order of their rows
}

type partition struct {
	table *table.Schema
	name  string
}

type file struct {
	layout.Part
	layout.File
}

// Open opens a finished dataset: a folder, an archive, or an unpacked archive. Close it after use.
func Open(path string) (*Dataset, error) { return open(path, false) }

// OpenPartial is Open that also takes an unfinished dataset, of which it shows the whole runs only.
func OpenPartial(path string) (*Dataset, error) { return open(path, true) }

func open(path string, partial bool) (_ *Dataset, err error) {
	d := &Dataset{Dir: path, source: path, parts: map[partition][]file{}}
	defer func() {
		if err != nil {
			d.Close()
		}
	}()
	if info, err := os.Stat(path); err != nil {
		return nil, problem.New("%s: %w; give the folder that `zealot run` wrote, or an archive", path, errors.Unwrap(err))
	} else if !info.IsDir() {
		if err := d.unpack(); err != nil {
			return nil, err
		}
	}
	if _, err := os.Stat(filepath.Join(d.Dir, bagDeclaration)); err == nil {
		d.enterBag()
	}
	var files []layout.File
	d.Manifest, err = layout.ReadManifest(d.fsys())
	_, noSpec := fs.Stat(d.fsys(), layout.SpecFile)
	switch {
	case err == nil:
		files = d.Manifest.Files
	case problem.Is(err):
		return nil, problem.New("%s: %w", path, err)
	case !errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; %s", path, err, d.Remedy())
	case noSpec != nil:
		return nil, problem.New("%s is not a dataset: it has no %s; give the folder that `zealot run` wrote", path, layout.SpecFile)
	case !partial:
		return nil, problem.New("%s is unfinished; finish it with `%s`, or query its whole runs with --partial", path, d.command())
	default:
		files = wholeTasks(d.fsys())
	}
	for _, f := range files {
		if part, ok := layout.ParsePath(f.Path); ok {
			key := partition{part.Table, part.Partition}
			d.parts[key] = append(d.parts[key], file{part, f})
		}
	}
	return d, nil
}

func wholeTasks(fsys fs.FS) (files []layout.File) {
	for _, pattern := range []string{"scenarios/??????.parquet", "nodes/*/??????.parquet", "runs/*/??????.parquet"} {
		closing, _ := fs.Glob(fsys, pattern)
		for _, name := range closing {
			listed, _ := layout.ReadReceipt(fsys, name)
			files = append(files, listed...)
		}
	}
	layout.Summarise(files)
	return files
}

func (d *Dataset) fsys() fs.FS { return disk.Dir(d.Dir) }

func (d *Dataset) command() string {
	return "zealot run " + text.Shell(filepath.Join(d.Dir, layout.SpecFile)) + " -o " + text.Shell(d.Dir)
}

// Remedy says how to get an intact dataset in place of a damaged one.
func (d *Dataset) Remedy() string {
	if d.temporary != "" {
		return "get an intact copy of the archive"
	}
	return "`" + d.command() + "` repairs it, if its spec and inputs are intact"
}

// Close removes what was unpacked from an archive.
func (d *Dataset) Close() {
	if d.temporary != "" {
		_ = os.RemoveAll(d.temporary)
	}
}

// Experiment reads the dataset's spec, and makes its graphs.
func (d *Dataset) Experiment() (*config.Experiment, error) { return config.LoadStored(d.Dir) }

// Files returns the paths of a table's files that hold rows, within Dir, for the given scenarios or graphs. It fails if
// one is missing or has the wrong size.
func (d *Dataset) Files(tableName string, partitions ...string) (paths []string, err error) {
	if i := slices.IndexFunc(d.bagFaults, func(f Fault) bool { return strings.HasPrefix(f.File, bagDataset) }); i >= 0 {
		return nil, fmt.Errorf("%s is damaged (%s: %s); %s", d.source, d.bagFaults[i].File, d.bagFaults[i].Problem, d.Remedy())
	}
	if d.Thin {
		return nil, problem.New("%s is a thin archive, without tables; make them again with `zealot run %s`", d.source, text.Shell(d.source))
	}
	for _, name := range partitions {
		for _, f := range d.parts[partition{table.Named(tableName), name}] {
			if info, err := fs.Stat(d.fsys(), f.File.Path); err != nil || info.Size() != f.Size {
				return nil, fmt.Errorf("%s: %s is missing or damaged; %s", d.source, f.File.Path, d.Remedy())
			}
			if f.Rows > 0 {
				paths = append(paths, f.File.Path)
			}
		}
	}
	return paths, nil
}

// Scenario is a row of the table scenarios.
type Scenario struct {
	Name, Graph     string
	Index           int // its position in the spec
	N, Z0, Z1, Runs int
	Phi, Until      float64 // Phi is NaN where the theorem does not hold
	Window          [2]float64
	About           config.About
	Swept           map[string]any // by path, as encoding/json reads them
}

// Scenarios returns the scenarios in the spec's order; with names, only those. The name from before a sweep stands for
// all of its combinations.
func (d *Dataset) Scenarios(names ...string) ([]Scenario, error) {
	if _, err := d.Files(table.Scenarios.Name, ""); err != nil {
		return nil, err
	}
	var all []Scenario
	var known []string
	c := d.cursor(table.Scenarios, "", anyTask)
	defer c.close()
	for ; c.ok(); c.row++ {
		col, i := c.Columns, c.row
		s := Scenario{
			Name: col[0].Text[i], Graph: col[1].Text[i], Index: len(all), N: int(col[2].I32[i]), Z0: int(col[3].I32[i]), Z1: int(col[4].I32[i]),
			Phi: col[5].F64[i], Runs: int(col[6].I32[i]), Until: col[7].F64[i], Window: [2]float64{col[8].F64[i], col[9].F64[i]},
		}
		parameters := []byte(col[10].Text[i])
		if errors.Join(json.Unmarshal(parameters, &s.Swept), json.Unmarshal(parameters, &struct{ About *config.About }{&s.About})) != nil {
			return nil, fmt.Errorf("%s: the parameters of scenario %q are damaged; %s", d.source, s.Name, d.Remedy())
		}
		delete(s.Swept, "about")
		all, known = append(all, s), append(known, s.Name, s.About.Base)
	}
	if c.err != nil || len(names) == 0 {
		return all, c.err
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, problem.New("%s has no scenario %q%s", d.source, text.Clip(name), text.Suggest(name, slices.Values(known)))
		}
	}
	return slices.DeleteFunc(all, func(s Scenario) bool { return !slices.Contains(names, s.Name) && !slices.Contains(names, s.About.Base) }), nil
}

// Names returns the names of a scenario's nodes, added ones included.
func (d *Dataset) Names(s Scenario) (names []string, err error) {
	c := d.cursor(table.Nodes, s.Graph, anyTask)
	defer c.close()
	for ; c.ok(); c.row = c.Len() {
		names = append(names, c.Column("name").Text...)
	}
	for c.err == nil && len(names) < min(s.N, graph.MaxNodes) {
		names = append(names, fmt.Sprint(len(names)))
	}
	return names, c.err
}
