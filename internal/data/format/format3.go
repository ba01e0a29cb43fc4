package format

import "github.com/zealot-sim/zealot/internal/data/table"

// Three is format 3. It has the folders and columns of format 2, so a reader of that goes on working. Each of its pages carries
// Parquet's checksum.
var Three = &Format{
	Version:         3,
	Tables:          copiesOf(Two.Tables),
	PageChecksums:   true,
	ringsPerTask:    1 << 22,
	mostRunsPerTask: 1 << 16,
}

func copiesOf(tables []*table.Schema) (copies []*table.Schema) {
	for _, s := range tables {
		copies = append(copies, new(*s))
	}
	return copies
}
