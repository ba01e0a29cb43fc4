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
	l.coarse, l.twice = newLevel(c), 9*len(c.columns) <= 4*len(m.columns)
	n := len(members)
	l.r, l.x, l.steps = make([]float64, n), make([]float64, n), [2]direction{newDirection(n), newDirection(n)}
	return l
}

// aggregate first groups each node whose strong neighbours are all alone with them, and then adds the rest to the group
// of their strongest. It returns the groups as linked lists.
func (l *level) aggregate() (groups, next []int32) {
	n := int32(len(l.diagonal))
	l.group, next = slices.Repeat([]int32{-1}, int(n)), make([]int32, n)
	join := func(v, g int32) { l.group[v], next[v], groups[g] = g, groups[g], v }
	// A leaf follows its neighbour exactly, so where leaves abound, merging just those loses nothing.
	leaves := 0
	for v := range n {
		if l.offsets[v+1] == l.offsets[v]+1 {
			leaves++
		}
	}
	if leaves > int(n)/3 {
		for v := range n {
			if l.group[v] >= 0 || l.offsets[v] == l.offsets[v+1] {
				continue
			}
			root := v
			if l.offsets[v+1] == l.offsets[v]+1 {
				root = l.columns[l.offsets[v]]
			}
			if l.group[root] < 0 {
				groups = append(groups, -1)
				join(root, int32(len(groups)-1))
			}
			if root != v {
				join(v, l.group[root])
			}
		}
		return groups, next
	}
	var strong []int32
	for _, first := range []bool{true, false} {
		for v := range n {
			columns, pulls := l.columns[l.offsets[v]:l.offsets[v+1]], l.pulls[l.offsets[v]:l.offsets[v+1]]
			if l.group[v] >= 0 || len(pulls) == 0 {
				continue
			}
			most := slices.Max(pulls)
			strong = append(strong[:0], columns[slices.Index(pulls, most)])
			for i, u := range columns {
				if first && pulls[i] >= most/4 && u != strong[0] {
					strong = append(strong, u)
				}
			}
			if !slices.ContainsFunc(strong, func(u int32) bool { return l.group[u] >= 0 }) {
				groups = append(groups, -1)
				for _, u := range strong {
					join(u, int32(len(groups)-1))
				}
			} else if first {
				continue
			}
			join(v, l.group[strong[0]])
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
		l.coarse.cycle(l.steps[i].p, l.r)
		if !l.coarse.descend(&l.steps[i], l.steps[:i], l.x, l.r, true) {
			addScaled(l.x, float64(1-i), l.steps[0].p) // without symmetry there may be no energy to go by
			return
		}
	}
}
