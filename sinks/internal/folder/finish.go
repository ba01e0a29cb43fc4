package folder

import (
	"errors"
	"io/fs"
	"slices"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/wire"
)

// Finish writes the manifest if every task is whole, and otherwise lists some that are not. Each task's files were
// hashed when it was closed or checked, so here their sizes suffice.
func (f *Folder) Finish(name string, plan wire.Plan) (manifest *format.Manifest, missing []int, err error) {
	const mostTasks, mostListed = 1_000_000, 50_000
	files, task := slices.Clone(plan.Files), 0
	firsts := map[string]format.Part{} // by partition key
	for _, span := range plan.Spans {
		for range span.Tasks {
			closing := format.Part{Table: table.Named(span.Table), Partition: span.Partition, Task: task, Number: format.Last}
			if !closing.Valid() || task == mostTasks {
				return nil, nil, problem.New("the plan names a task that no dataset can have; cancel the experiment and submit it again")
			}
			if _, known := firsts[closing.Table.Partition]; !known {
				firsts[closing.Table.Partition] = closing
			}
			listed, err := format.ReadReceipt(f.fsys, closing.Path())
			if (err != nil || slices.ContainsFunc(listed, f.absent)) && len(missing) < mostListed {
				missing = append(missing, task)
			}
			files, task = append(files, listed...), task+1
		}
	}
	if missing != nil {
		return nil, missing, nil
	}
	// A glob that matches nothing is an error in most readers, so a table without rows gets a file without rows.
	summaries := format.Summarise(files)
	for _, s := range table.All {
		if first := firsts[s.Partition]; summaries[s.Name].Rows == 0 {
			empty := Part{Part: format.Part{Table: s, Partition: first.Partition, Task: first.Task}, Arrow: plan.Arrow}
			empty.Next = func(*table.Batch) (bool, error) { return false, nil }
			if !empty.Valid() {
				return nil, nil, problem.New("the plan lacks the tasks of %s; cancel the experiment and submit it again", s.Name)
			}
			if err := f.Write(empty); err != nil {
				return nil, nil, err
			}
			described, err := f.describe(empty.Part, plan.Arrow)
			if files = append(files, described...); err != nil {
				return nil, nil, err
			}
		}
	}
	if err := f.Tidy(); err != nil {
		return nil, nil, err
	}
	manifest = &format.Manifest{
		Format: format.Format, Engine: plan.Engine, Build: format.Build(), Name: name, SpecSHA256: plan.Files[0].SHA256,
		Tables: format.Summarise(files), Files: files,
	}
	return manifest, nil, f.store(format.ManifestFile, format.EncodeManifest(manifest))
}

func (f *Folder) absent(file format.File) bool {
	info, err := fs.Stat(f.fsys, file.Path)
	return err != nil || info.Size() != file.Size
}

// Tidy removes the temporary files of writers that died.
func (f *Folder) Tidy() error {
	entries, err := fs.ReadDir(f.fsys, ".")
	for _, entry := range entries {
		if disk.IsTemporary(entry.Name()) {
			if err := f.fsys.Remove(entry.Name()); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return err
}
