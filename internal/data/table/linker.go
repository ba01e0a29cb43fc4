package table

// linker joins a view's slices to the batch's columns of the same names, in one direction or the other.
type linker struct {
	batch *Batch
	store bool
}

func reading(b *Batch) linker { return linker{batch: b} }

func storing(b *Batch) linker { return linker{batch: b, store: true} }

func exchange[T any](l linker, column, view *[]T) {
	if l.store {
		*column = *view
	} else {
		*view = *column
	}
}

func (l linker) int32s(name string, view *[]int32) {
	if c := l.batch.Column(name); c != nil {
		exchange(l, &c.I32, view)
	}
}

func (l linker) int64s(name string, view *[]int64) {
	if c := l.batch.Column(name); c != nil {
		exchange(l, &c.I64, view)
	}
}

func (l linker) doubles(name string, view *[]float64) {
	if c := l.batch.Column(name); c != nil {
		exchange(l, &c.F64, view)
	}
}

func (l linker) texts(name string, view *[]string) {
	if c := l.batch.Column(name); c != nil {
		exchange(l, &c.Text, view)
	}
}
