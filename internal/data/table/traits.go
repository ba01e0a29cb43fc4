package table

import "sort"

// Traits is what the services, the codecs and the folder know of a table. So they carry the tables of any family of opinions,
// without naming one.
type Traits struct {
	Role      Role
	Packer    Packer // may be nil
	Checksums bool   // its pages in Parquet have them
}

// Role says what a table is for.
type Role int

// The roles.
const (
	Detail         Role = iota // none of the others
	Start                      // the nodes at the start of each run
	OpinionChanges             // a row for each change of an opinion, with its time t. Progress is counted in these.
	NetworkChanges             // a row for each change of an edge, likewise
	Sampled                    // a run at even steps of time. A column may be null throughout.
	Totals                     // sums over a run. They are small beside the work, so they are checked whenever they are read.
	Closing                    // the table that a task writes last, with the receipt in its footer. It is checked likewise.
)

// Packer writes one table's rows in fewer bytes than Arrow does, for frames that only a sink of the same build will read.
type Packer interface {
	// Pack appends the rows to out. It reports false if they do not suit it.
	Pack(out []byte, b *Batch) ([]byte, bool)
	// Unpack appends the rows of a frame to b. The frame may come from anyone.
	Unpack(frame []byte, b *Batch) error
}

// SetTraits gives a table its traits. It is no method, as users see the Schema.
func SetTraits(s *Schema, traits Traits) { s.traits = traits }

// RoleOf returns a table's role.
func RoleOf(s *Schema) Role { return s.traits.Role }

// PackerOf returns a table's packer, or nil.
func PackerOf(s *Schema) Packer { return s.traits.Packer }

// HasChecksums reports whether the table's pages in Parquet have checksums.
func HasChecksums(s *Schema) bool { return s.traits.Checksums }

// RowsUpTo returns how many rows of a batch, which are of one run, come up to and at time t. Those of a table without times all do.
func RowsUpTo(b *Batch, t float64) int {
	times := b.Column("t")
	if times == nil {
		return b.Len()
	}
	return sort.Search(len(times.F64), func(i int) bool { return times.F64[i] > t })
}
