package folder

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

var errOutline = problem.New("the experiment's outline names tasks that no dataset can have; cancel it and submit it again")

// Finish writes the manifest if every task is whole, and otherwise lists some that are not.
func (f *Folder) Finish(name string) (manifest *format.Manifest, missing []int, err error) {
	lasts, err := f.lastParts()
	if err != nil {
		return nil, nil, err
	}
	files, missing, err := f.collect(lasts)
	if err != nil || missing != nil {
		return nil, missing, err
	}
	empties, err := f.writeEmptyTables(lasts, f.format.Summarise(files))
	if err != nil {
		return nil, nil, err
	}
	files = append(files, empties...)
	if err := f.files.Tidy(); err != nil {
		return nil, nil, err
	}

	manifest = &format.Manifest{
		Format: f.format.Version, Engine: f.outline.Engine, Build: format.Build(),
		Name: name, SpecSHA256: f.outline.Files[0].SHA256,
		Tables: f.format.Summarise(files), Files: files,
	}
	if f.format.HasIdentity() {
		manifest.Identity = f.outline.Identity
	}
	return manifest, nil, f.put(format.ManifestFile, format.EncodeManifest(manifest))
}

// lastParts returns each task's last part.
func (f *Folder) lastParts() (lasts []format.Part, err error) {
	const mostTasks = 1_000_000
	for _, span := range f.outline.Spans {
		for range span.Tasks {
			last := format.Part{Table: f.Table(span.Table), Partition: span.Partition, Task: len(lasts), Number: format.Last}
			if !last.Valid() || len(lasts) == mostTasks {
				return nil, errOutline
			}
			lasts = append(lasts, last)
		}
	}
	return lasts, nil
}

// collect lists the dataset's files. Each task's were hashed when it was closed or checked, so here their sizes suffice.
func (f *Folder) collect(lasts []format.Part) (files []format.File, missing []int, _ error) {
	const mostListed = 50_000
	files = slices.Clone(f.outline.Files)
	for task, last := range lasts {
		listed, whole, err := f.filesOf(last, format.Present)
		if err != nil {
			return nil, nil, err
		}
		if !whole && len(missing) < mostListed {
			missing = append(missing, task)
		}
		files = append(files, listed...)
	}
	return files, missing, nil
}

// writeEmptyTables gives each table without rows a file without rows, as a glob that matches nothing is an error in most
// readers. The file goes to the first task that could have written such rows.
func (f *Folder) writeEmptyTables(lasts []format.Part, summaries map[string]format.Table) (files []format.File, err error) {
	for _, s := range f.format.Tables {
		if summaries[s.Name].Rows > 0 {
			continue
		}
		task := slices.IndexFunc(lasts, func(last format.Part) bool { return last.Table.Partition == s.Partition })
		if task < 0 {
			return nil, errOutline
		}
		empty := Part{
			Part: format.Part{Table: s, Partition: lasts[task].Partition, Task: task},
			Next: func(*table.Batch) (bool, error) { return false, nil },
		}
		if err := f.Write(empty); err != nil {
			return nil, err
		}
		described, err := f.describe(empty.Part)
		if err != nil {
			return nil, err
		}
		files = append(files, described...)
	}
	return files, nil
}
