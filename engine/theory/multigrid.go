package theory

import "slices"

// level is one level of an aggregation multigrid (Notay, 2010): Gauss-Seidel sweeps remove the rough part of the
// error, and a smaller system, with neighbours merged, the smooth part.
type level struct {
	*matrix
	group  []int32 // each node's unknown on the coarser level, or -1 if it has no neighbours
	coarse *level
	twice  bool // the coarser level is small enough to be visited twice

	r, x  []float64 // scratch space of the coarser level's size
	steps [2]direction
}

func newLevel(m *matrix) *level {
	l := &level{matrix: m}
	members, next := l.aggregate()
	if len(members) == 0 {
		return l
	}
	c := &matrix{symmetric: m.symmetric, diagonal: make([]float64, len(members)), offsets: make([]int32, len(members)+1)}
	position := slices.Repeat([]int32{-1}, len(members))
	for g, first := range members {
		own := 0.0
		for v := first; v >= 0; v = next[v] {
			own += m.diagonal[v]
			c.diagonal[g] += m.diagonal[v]
			for i := m.offsets[v]; i < m.offsets[v+1]; i++ {
				switch h := l.group[m.columns[i]]; {
				case h < 0:
				case int(h) == g:
					c.diagonal[g] -= m.pulls[i]
				case position[h] >= c.offsets[g]:
					c.pulls[position[h]] += m.pulls[i]
				default:
					position[h] = int32(len(c.columns))
					c.columns, c.pulls = append(c.columns, h), append(c.pulls, m.pulls[i])
				}
			}
		}
		c.diagonal[g] = max(c.diagonal[g], own*1e-14) // rounding must not make it singular
		c.offsets[g+1] = int32(len(c.columns))
	}
	l.coarse, l.twice = newLevel(c), 2*len(c.columns) <= len(m.columns)
	n := len(members)
	l.r, l.x, l.steps = make([]float64, n), make([]float64, n), [2]direction{newDirection(n), newDirection(n)}
	return l
}

// aggregate groups each node with its strong neighbours that are still alone, or else adds it to the group of its
// strongest. So every group has at least two nodes. It returns the groups as linked lists.
func (l *level) aggregate() (groups, next []int32) {
	n := len(l.diagonal)
	l.group = slices.Repeat([]int32{-1}, n)
	next = make([]int32, n)
	join := func(v, g int32) { l.group[v], next[v], groups[g] = g, groups[g], v }
	for v := range int32(n) {
		start, end := l.offsets[v], l.offsets[v+1]
		if l.group[v] >= 0 || start == end {
			continue
		}
		strongest, alone := start, 0
		for i := start; i < end; i++ {
			if l.pulls[i] > l.pulls[strongest] {
				strongest = i
			}
		}
		takes := func(i int32) bool { return l.group[l.columns[i]] < 0 && l.pulls[i] >= l.pulls[strongest]/4 }
		for i := start; i < end; i++ {
			if takes(i) {
				alone++
			}
		}
		if alone == 0 {
			join(v, l.group[l.columns[strongest]])
			continue
		}
		groups = append(groups, -1)
		join(v, int32(len(groups)-1))
		for i := start; i < end; i++ {
			if takes(i) {
				join(l.columns[i], l.group[v])
			}
		}
	}
	return groups, next
}

// cycle sets x to an approximate solution for the right side b.
func (l *level) cycle(x, b []float64) {
	clear(x)
	for v, d := range l.diagonal {
		x[v] = (b[v] + l.pull(v, x)) / d
	}
	if l.coarse == nil {
		return
	}
	clear(l.r)
	for v, g := range l.group {
		if g >= 0 {
			l.r[g] += b[v] + l.pull(v, x) - float64(l.diagonal[v]*x[v])
		}
	}
	l.correct()
	for v, g := range l.group {
		if g >= 0 {
			x[v] += l.x[g]
		}
	}
	for v := len(x) - 1; v >= 0; v-- {
		x[v] = (b[v] + l.pull(v, x)) / l.diagonal[v]
	}
}

// correct solves the coarser level roughly. Where that is cheap it takes two Krylov steps there: the K-cycle.
func (l *level) correct() {
	if !l.twice {
		l.coarse.cycle(l.x, l.r)
		return
	}
	clear(l.x)
	for i := range l.steps {
		if l.coarse.cycle(l.steps[i].p, l.r); !l.coarse.descend(&l.steps[i], l.steps[:i], l.x, l.r) {
			return
		}
	}
}
