package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/audit"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/producer/tables"
)

// Fault is something wrong with a dataset.
type Fault struct {
	File     string
	Scenario string // "" if it concerns none
	Run      int    // -1 if it concerns no single run
	Problem  string
}

// MaxFaults is the most faults that Verify lists.
const MaxFaults = 1000

// Checks says how far Verify goes beyond the files and the model.
type Checks struct {
	Resimulate bool // compare the rows with a fresh simulation
	Sample     int  // do that for so many runs only, spread evenly
}

type verifier struct {
	*Dataset
	experiment *config.Experiment // nil if the spec is damaged

	mutex   sync.Mutex
	faults  []Fault
	damaged map[int]bool // tasks with a faulty file
}

func (v *verifier) report(f Fault) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if len(v.faults) < MaxFaults {
		v.faults = append(v.faults, f)
	}
}

// reporterFor returns what takes the faults in the rows of a scenario or a graph.
func (v *verifier) reporterFor(partition string) audit.Reporter {
	return func(path string, run int, problem string) {
		fault := Fault{File: path, Run: run, Problem: problem}
		if run != audit.NoRun {
			fault.Scenario = partition
		}
		v.report(fault)
	}
}

func (v *verifier) fileFault(name, message string, args ...any) {
	f := Fault{File: name, Run: -1, Problem: fmt.Sprintf(message, args...)}
	if part, ok := v.format.ParsePath(name); ok && part.Table.Partition == "scenario" {
		f.Scenario = part.Partition
		if e := v.experiment; e != nil && part.Task < len(e.Tasks) {
			t := e.Tasks[part.Task]
			f.Problem += fmt.Sprintf(" (runs %d to %d)", t.FirstRun, t.FirstRun+t.Runs-1)
		}
	}
	v.report(f)
}

// Verify checks a finished dataset's files against its manifest, and their rows against the model. Its memory is
// bounded by the graphs' size. The error is for a check that could not be made.
func (d *Dataset) Verify(ctx context.Context, checks Checks) ([]Fault, error) {
	if d.Manifest == nil {
		return nil, errors.New("an unfinished dataset cannot be verified")
	}
	v := &verifier{Dataset: d, faults: slices.Clone(d.bagFaults), damaged: map[int]bool{}}
	if d.sources() == nil {
		e, err := d.Experiment()
		if err != nil {
			return nil, err
		}
		v.experiment = e
	}
	extra, err := format.Extra(d.fsys(), d.Manifest)
	for _, name := range extra {
		v.report(Fault{File: name, Run: -1, Problem: "extra: the manifest does not list it"})
	}
	if !maps.Equal(d.format.Summarise(d.Manifest.Files), d.Manifest.Tables) {
		v.fileFault(format.ManifestFile, "changed: its tables' rows and digests do not follow from its files'")
	}
	if err == nil {
		err = inParallel(ctx, len(d.Manifest.Files), func(i int) error { v.checkFile(d.Manifest.Files[i]); return nil })
	}
	if e := v.experiment; err == nil && e != nil && v.checkAgainstSpec() {
		sample := sampleRuns(e, checks.Sample)
		err = inParallel(ctx, len(e.Tasks), func(task int) error { return v.checkTask(ctx, task, checks, sample[task]) })
	}
	slices.SortFunc(v.faults, func(a, b Fault) int {
		return cmp.Or(strings.Compare(a.File, b.File), a.Run-b.Run, strings.Compare(a.Problem, b.Problem))
	})
	return v.faults, err
}

func inParallel(ctx context.Context, n int, do func(i int) error) error {
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < n && inner.Err() == nil; i++ {
		group.Go(func() error { return do(i) })
	}
	return cmp.Or(group.Wait(), context.Cause(ctx))
}

func (v *verifier) checkFile(f format.File) {
	if v.Thin && !format.IsSource(f.Path) {
		return
	}
	part, isTable := v.format.ParsePath(f.Path)
	switch err := format.Intact(v.fsys(), f); {
	case errors.Is(err, fs.ErrNotExist):
		v.fileFault(f.Path, "missing")
	case format.IsDamage(err):
		v.fileFault(f.Path, "changed: %v", err)
	case err != nil:
		v.fileFault(f.Path, "unreadable: %v", err)
	case !isTable:
		return
	default:
		err := v.checkContent(part, f)
		if err == nil {
			return
		}
		v.fileFault(f.Path, "unreadable: %v", err)
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.damaged[part.Task] = v.damaged[part.Task] || isTable
}

// checkContent fails only if the file cannot be read. After other faults, the model may still tell which run is wrong.
func (v *verifier) checkContent(part format.Part, f format.File) error {
	r, err := codec.OpenParquet(v.fsys(), f.Path)
	if err != nil {
		return err
	}
	defer r.Close()
	if part.Number == format.Last && v.experiment != nil && !v.format.MadeBy(r, v.experiment.Lineage().Of(part.Task)) {
		v.fileFault(f.Path, "foreign: another experiment wrote it")
	}

	var digest table.Digest
	var rows int64
	b := table.New(part.Table)
	for group := range r.Groups() {
		if err := r.Read(group, b); err != nil {
			return err
		}
		digest.Add(b)
		rows += int64(b.Len())
	}
	if rows != f.Rows || digest.Sum() != f.RowsDigest {
		v.fileFault(f.Path, "changed: its rows are not those that the manifest describes")
	}
	return nil
}

// checkAgainstSpec finds what the manifest has and the spec does not ask for.
// It reports whether the rows can be compared with the spec's, which takes the same format.
func (v *verifier) checkAgainstSpec() bool {
	e := v.experiment
	if e.Format != v.Format || e.Engine != v.Manifest.Engine || e.Name != v.Manifest.Name || e.Identity() != v.lineage.Identity {
		v.fileFault(format.ManifestFile, "changed: its name, versions or identity are not the spec's")
	}
	for key, files := range v.parts {
		for _, f := range files {
			belongs := f.Task < len(e.Tasks)
			if belongs {
				last, name := tables.Describe(e, f.Task)
				belongs = name == key.name && last.Partition == f.Table.Partition
			}
			if !belongs {
				v.report(Fault{File: f.File.Path, Run: -1, Problem: "extra: no task of the spec writes it"})
			}
		}
	}
	return e.Format == v.Format
}

// sampleRuns spreads n runs evenly over the experiment, and returns them by task.
func sampleRuns(e *config.Experiment, n int) map[int][]int {
	sample, total, passed := map[int][]int{}, e.Runs(), 0
	n = min(n, total)
	for task, next := 0, 0; task < len(e.Tasks); task++ {
		t := e.Tasks[task]
		for ; next < n; next++ {
			position := int((float64(next) + 0.5) * float64(total) / float64(n))
			if position >= passed+t.Runs {
				break
			}
			sample[task] = append(sample[task], t.FirstRun+position-passed)
		}
		passed += t.Runs
	}
	return sample
}

func (v *verifier) checkTask(ctx context.Context, task int, checks Checks, sample []int) error {
	t := v.experiment.Tasks[task]
	whole := t.Kind != config.Simulate || (checks.Resimulate && checks.Sample == 0)
	switch {
	case v.Thin && (whole || sample != nil):
		return v.compareDigests(ctx, task)
	case v.Thin || v.damaged[task]:
		return nil
	case t.Kind == config.Simulate:
		if err := v.checkModel(task); err != nil {
			return err
		}
	}
	if whole || sample != nil {
		return v.compareRows(ctx, task, sample)
	}
	return nil
}

// checkModel lets a task's family check its rows.
func (v *verifier) checkModel(task int) error {
	t := v.experiment.Tasks[task]
	s := v.experiment.Scenarios[t.Index]
	return family.Of(s.About).Check(audit.Task{
		Format: v.format, Scenario: s, FirstRun: t.FirstRun, Runs: t.Runs,
		Tables: v.tablesOf(s.Name, task), Report: v.reporterFor(s.Name),
	})
}
