package table

// RewiringRows is a view of the table rewirings.
type RewiringRows struct {
	Run                  []int32
	Seq                  []int64
	T                    []float64
	Node, Dropped, Added []int32
}

func (v *RewiringRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int64s("seq", &v.Seq)
	l.doubles("t", &v.T)
	l.int32s("node", &v.Node)
	l.int32s("dropped", &v.Dropped)
	l.int32s("added", &v.Added)
}

// RewiringsOf views a batch of the table rewirings.
func RewiringsOf(b *Batch) (v RewiringRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *RewiringRows) Store(b *Batch) { v.link(storing(b)) }
