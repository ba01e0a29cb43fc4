package table

// ContactRows is a view of the table contacts.
type ContactRows struct {
	T, End         []float64
	Source, Target []int32
}

func (v *ContactRows) link(l linker) {
	l.doubles("t", &v.T)
	l.doubles("end", &v.End)
	l.int32s("source", &v.Source)
	l.int32s("target", &v.Target)
}

// ContactsOf views a batch of the table contacts.
func ContactsOf(b *Batch) (v ContactRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *ContactRows) Store(b *Batch) { v.link(storing(b)) }
