package format

import (
	"slices"

	"github.com/zealot-sim/zealot/internal/table"
)

// Two is format 2. It has the folders and columns of format 1 and some more, and the differences that Format's methods tell of.
var Two = &Format{
	Version:         2,
	Tables:          tablesOfFormat2(),
	ringsPerTask:    1 << 22,
	mostRunsPerTask: 1 << 16,
}

func tablesOfFormat2() []*table.Schema {
	f := Format{Tables: withPlainDoubles(tablesOfFormat1)}
	interventions := f.Table(table.Interventions)
	interventions.Fields = append(interventions.Fields,
		table.Field{Name: "stubbornness", Kind: table.Double, Doc: "its stubbornness from then on; 0 for a node that is free"})
	return f.Tables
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
