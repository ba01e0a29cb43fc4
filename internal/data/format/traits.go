package format

import (
	"github.com/zealot-sim/zealot/internal/data/codec/compact"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// traits gives the tables their roles, in every format.
var traits = map[string]table.Traits{
	table.Scenarios: {Role: table.Closing},
	table.Nodes:     {Role: table.Closing},
	table.Runs:      {Role: table.Closing},
	table.Initial:   {Role: table.Start},
	table.Events:    {Role: table.OpinionChanges, Packer: compact.Events{}},
	table.Rewirings: {Role: table.NetworkChanges},
	table.Samples:   {Role: table.Sampled},
	table.Dwell:     {Role: table.Totals},
	table.Moves:     {Role: table.OpinionChanges},
	table.Moments:   {Role: table.Sampled},
}

func init() {
	for _, f := range Known {
		for _, s := range f.Tables {
			own := traits[s.Name]
			own.Checksums = f.PageChecksums
			table.SetTraits(s, own)
		}
	}
}

// RoleOf returns the role of the table with a name.
func RoleOf(tableName string) table.Role { return traits[tableName].Role }
