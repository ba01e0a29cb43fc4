// Package table holds the rows of a table in columns. Package format says which tables and columns a dataset has.
package table

// The names of the tables.
const (
	Events        = "events"
	Initial       = "initial"
	Runs          = "runs"
	Interventions = "interventions"
	Scenarios     = "scenarios"
	Nodes         = "nodes"
	Edges         = "edges"
	Rewirings     = "rewirings"
	Dwell         = "dwell"
	Samples       = "samples"
	GroupSamples  = "group_samples"
	Moves         = "moves"
	Positions     = "positions"
	Moments       = "moments"
	Contacts      = "contacts"
)

// Kind is the type of a column.
type Kind int

// The kinds of column. No stored integer is negative, so -1 stands for null, as NaN does among doubles.
const (
	Int32 Kind = iota
	Int64
	Double
	Text
)

// SQL returns the kind's name in SQL.
func (k Kind) SQL() string { return [...]string{"INTEGER", "BIGINT", "DOUBLE", "VARCHAR"}[k] }

// Field describes a column. Users can reach it, so what only the codecs need is not exported.
type Field struct {
	Name     string
	Kind     Kind
	Nullable bool
	Doc      string
	encoding Encoding
}

// Encoding says how a column is stored in Parquet.
type Encoding int

// The encodings.
const (
	Usual      Encoding = iota // integers packed or as differences, whichever suits their range; others plain
	Deltas                     // integers whose neighbours are close, and by whose range no reader filters
	SplitBytes                 // doubles as byte streams, which Spark and fastparquet cannot read
)

// Encoded returns the field with another encoding.
func Encoded(e Encoding, f Field) Field {
	f.encoding = e
	return f
}

// EncodingOf returns a field's encoding.
func EncodingOf(f Field) Encoding { return f.encoding }

// Schema describes a table in one format, so compare tables by Name.
// Its Partition column is in no file: the name of a file's folder gives it.
type Schema struct {
	Name      string
	Doc       string
	Partition string
	Fields    []Field
	PartRows  int // the rows in each of a task's files but the last

	traits Traits
}

// Columns returns the fields as a reader sees them: the partition's first, and then those in the files.
func (s *Schema) Columns() []Field {
	if s.Partition == "" {
		return s.Fields
	}
	return append([]Field{{Name: s.Partition, Kind: Text, Doc: "as in the table scenarios"}}, s.Fields...)
}
