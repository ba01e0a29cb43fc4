package record

// Summary says how a file was read.
type Summary struct {
	Format, Direction     string
	SelfLoops, Duplicates int
	Weighted              bool
	TotalWeight           float64
	Columns               string // which columns of a table became what
	Times                 string // a column that has times, and is not read, as in `column 3 ("date")`
	Warnings              []string
	Reading               string // a record of every guess, in JSON, for Options.Reading
}
