package format

import (
	"github.com/zealot-sim/zealot/internal/data/codec/compact"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// traits gives the tables their roles, in every format. They decide no stored byte.
var traits = map[string]table.Traits{
	table.Scenarios: {Role: table.Closing},
	table.Nodes:     {Role: table.Closing},
	table.Runs:      {Role: table.Closing},
	table.Initial:   {Role: table.Start},
	table.Events:    {Role: table.OpinionChanges, Packer: compact.Events{}},
	table.Rewirings: {Role: table.NetworkChanges},
	table.Samples:   {Role: table.Sampled},
	table.Dwell:     {Role: table.Totals},
}

func init() {
	for _, f := range Known {
		for _, s := range f.Tables {
			table.SetTraits(s, traits[s.Name])
		}
	}
}

// RoleOf returns the role of the table with a name.
func RoleOf(tableName string) table.Role { return traits[tableName].Role }
