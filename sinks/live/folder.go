// Package live lets the readers of a running experiment fill their gaps from its folder.
package live

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/producer/tables"
)

// Folder is the path of a dataset, finished or not, as a stream.Store of the tables that simulations write.
type Folder string

// Finished implements stream.Store.
func (f Folder) Finished() bool {
	finished, _ := format.HasManifest(disk.Dir(f)) // Origins tells of a folder that cannot be read
	return finished
}

// Origins implements stream.Store. In a finished dataset it fails if a file is missing.
func (f Folder) Origins(tableNames ...string) (origins []stream.Origin, err error) {
	state, err := format.StateOf(disk.Dir(f))
	if err != nil || state.Spec == nil { // without a spec, it has not begun
		return nil, err
	}
	version, err := format.Find(state.Spec.Format)
	if err != nil {
		return nil, err
	}

	manifest := state.Manifest
	for i := 0; manifest != nil && i < len(manifest.Files); i++ {
		if part, ok := version.ParsePath(manifest.Files[i].Path); ok && slices.Contains(tableNames, part.Table.Name) {
			if _, err := disk.Dir(f).Stat(part.Path()); err != nil {
				return nil, fmt.Errorf("%w; run the experiment again to repair its dataset", err)
			}
		}
	}
	for _, name := range tableNames {
		paths, err := fs.Glob(disk.Dir(f), name+"/*/*.parquet")
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			if part, ok := version.ParsePath(path); ok && part.Number <= 0 {
				origins = append(origins, stream.Origin{Table: name, Scenario: part.Partition, Task: part.Task})
			}
		}
	}
	return origins, nil
}

// Read implements stream.Store.
func (f Folder) Read(o stream.Origin, from int64) iter.Seq2[*tables.Batch, error] {
	return func(yield func(*tables.Batch, error) bool) {
		version, err := f.format()
		if disk.IsAbsent(err) { // it has not begun
			return
		}
		if err != nil {
			yield(nil, err)
			return
		}

		part := format.Part{Table: version.Table(o.Table), Partition: o.Scenario, Task: o.Task}
		if !part.Valid() {
			return
		}
		size, b := int64(part.Table.PartRows), table.New(part.Table)
		skip := from % size
		part.Number = int(from / size)
		if table.RoleOf(part.Table) == table.Closing { // a simulation's rows of it fit in its last file
			part.Number = format.Last
		}
		for more := true; more; part.Number, skip = part.Number+1, 0 {
			r, err := codec.OpenParquet(disk.Dir(f), part.Path())
			if errors.Is(err, fs.ErrNotExist) {
				return
			}
			if err == nil {
				more, err = readFile(r, b, skip, yield)
				more = more && r.Rows() == size
				_ = r.Close()
			}
			if err != nil {
				yield(nil, fmt.Errorf("cannot read %s: %w; run the experiment again to repair its dataset", part.Path(), err))
				return
			}
		}
	}
}

func (f Folder) format() (*format.Format, error) {
	spec, err := format.ReadSpec(disk.Dir(f))
	if err != nil {
		return nil, err
	}
	return format.Find(spec.Format)
}

func readFile(r *codec.ParquetReader, b *table.Batch, skip int64, yield func(*tables.Batch, error) bool) (more bool, err error) {
	for group := range r.Groups() {
		if skip >= r.GroupRows(group) {
			skip -= r.GroupRows(group)
			continue
		}
		if err := r.Read(group, b); err != nil || !yield(b.Slice(int(skip), b.Len()), nil) {
			return false, err
		}
		skip = 0
	}
	return true, nil
}
