package format

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/table"
)

// Two is format 2. It has the folders and columns of format 1, and the differences that Format's methods tell of.
var Two = &Format{
	Version:         2,
	Tables:          withPlainDoubles(tablesOfFormat1),
	ringsPerTask:    1 << 22,
	mostRunsPerTask: 1 << 16,
}

// withPlainDoubles stores the doubles in a way that every reader knows. Only events.t stays split, as it is most of a
// dataset's size.
func withPlainDoubles(tables []*table.Schema) (plain []*table.Schema) {
	for _, original := range tables {
		s := *original
		s.Fields = slices.Clone(s.Fields)
		for i, f := range s.Fields {
			if f.Kind == table.Double && s.Name != table.Events {
				s.Fields[i] = table.Encoded(table.Usual, f)
			}
		}
		plain = append(plain, &s)
	}
	return plain
}
