package theory

// matrix is a sparse, diagonally dominant matrix: its diagonal minus the positive entries in pulls.
type matrix struct {
	symmetric        bool
	diagonal         []float64
	offsets, columns []int32
	pulls            []float64
}

func (m *matrix) pull(v int, x []float64) (sum float64) {
	start, end := m.offsets[v], m.offsets[v+1]
	pulls := m.pulls[start:end]
	for i, u := range m.columns[start:end] {
		sum += float64(pulls[i] * x[u])
	}
	return sum
}

// multiply uses every core on a large matrix. Rows are independent, so that changes no digit.
func (m *matrix) multiply(dst, x []float64) {
	inChunks(len(dst), 1<<15, func(from, to int) {
		for v := from; v < to; v++ {
			dst[v] = float64(m.diagonal[v]*x[v]) - m.pull(v, x)
		}
	})
}

func (m *matrix) transposed() *matrix {
	if m.symmetric {
		return m
	}
	n := len(m.diagonal)
	t := &matrix{diagonal: m.diagonal, offsets: make([]int32, n+2), columns: make([]int32, len(m.columns)), pulls: make([]float64, len(m.pulls))}
	for _, u := range m.columns {
		t.offsets[u+2]++
	}
	for v := range n {
		t.offsets[v+2] += t.offsets[v+1]
	}
	for v := range n {
		for i := m.offsets[v]; i < m.offsets[v+1]; i++ {
			at := &t.offsets[m.columns[i]+1]
			t.columns[*at], t.pulls[*at] = int32(v), m.pulls[i]
			*at++
		}
	}
	t.offsets = t.offsets[:n+1]
	return t
}
