package dataset

import (
	"fmt"

	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// smallTableBytes is the size up to which any table is held to its digests before it is read. That takes some milliseconds.
const smallTableBytes = 16 << 20

// checkIntact fails if a file is missing or has the wrong size or, in a small table, the wrong digest.
func (d *Dataset) checkIntact(f cursor.File) error {
	if _, done := d.intact.Load(f.File.Path); done {
		return nil
	}
	role := table.RoleOf(f.Table)
	isSmall := d.tableBytes[f.Table.Name] <= smallTableBytes || role == table.Totals || role == table.Closing
	check := format.Present
	if isSmall {
		check = format.Intact
	}

	intact, err := format.All(check, d.fsys(), f.File)
	if err != nil {
		return d.unreadable(err)
	}
	if !intact {
		return fmt.Errorf("%s: %s is missing or damaged; %s", d.source, f.File.Path, d.Remedy())
	}
	if isSmall {
		d.intact.Store(f.File.Path, true)
	}
	return nil
}

// checkSources fails unless the spec and its inputs are as the manifest describes them.
func (d *Dataset) checkSources() error {
	if d.Manifest == nil {
		return nil
	}
	for _, f := range d.Manifest.Files {
		if !format.IsSource(f.Path) {
			continue
		}
		intact, err := format.All(format.Intact, d.fsys(), f)
		if err != nil {
			return d.unreadable(err)
		}
		if !intact {
			return fmt.Errorf("%s: %s is missing or damaged; put back an intact copy, or run the study again", d.source, f.Path)
		}
	}
	return nil
}
