package theory

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// response says how the means answer to a change in the equations of some nodes. With G for the inverse of the system's matrix, a link
// adds two of G's columns to the means, each times a factor that a system of two equations gives (Sherman, Morrison and Woodbury).
type response struct {
	sys      *linkSystem
	directed bool
	nodes    []int32
	means    []float64  // of all nodes
	columns  *mat.Dense // row a is G's column for nodes[a]
	overlaps *mat.Dense // the products of those, each less its mean
	leanings []float64  // the product of each with the means, less their mean
}

func newResponse(sys *linkSystem, directed bool, nodes []int32, means []float64, columns *mat.Dense) *response {
	r := &response{sys: sys, directed: directed, nodes: nodes, means: means, columns: columns}
	centred := mat.DenseCopyOf(columns)
	for a := range nodes {
		centre(centred.RawRowView(a))
	}
	var overlaps mat.SymDense
	overlaps.SymOuterK(1, centred)
	r.overlaps = mat.DenseCopyOf(&overlaps)
	r.findLeanings()
	return r
}

func centre(values []float64) []float64 {
	floats.AddConst(-floats.Sum(values)/float64(len(values)), values)
	return values
}

func (r *response) findLeanings() {
	deviations := centre(append([]float64{}, r.means...))
	r.leanings = make([]float64, len(r.nodes))
	for a := range r.nodes {
		r.leanings[a] = floats.Dot(r.columns.RawRowView(a), deviations)
	}
}

// change is what a link adds to the equations of its source and its target.
type change struct {
	ends    pair
	growth  [2]growth
	inverse [2][2]float64 // of the system of two equations
}

// times returns what the additions to the two left sides come to, for a vector.
func (c *change) times(vector []float64) [2]float64 {
	source, target := vector[c.ends[0]], vector[c.ends[1]]
	return [2]float64{c.growth[0].diagonal*source - c.growth[0].pull*target, c.growth[1].diagonal*target - c.growth[1].pull*source}
}

func (c *change) solve(right [2]float64) [2]float64 {
	return [2]float64{c.inverse[0][0]*right[0] + c.inverse[0][1]*right[1], c.inverse[1][0]*right[0] + c.inverse[1][1]*right[1]}
}

// factors returns those of the two columns that the means gain.
func (c *change) factors(means []float64) [2]float64 {
	left := c.times(means)
	return c.solve([2]float64{c.growth[0].rhs - left[0], c.growth[1].rhs - left[1]})
}

// changeBy takes a link from nodes[a] to nodes[b].
func (r *response) changeBy(a, b int) change {
	c := change{ends: pair{r.nodes[a], r.nodes[b]}}
	c.growth[1] = r.sys.growth[c.ends[1]]
	if !r.directed {
		c.growth[0] = r.sys.growth[c.ends[0]]
	}

	first, second := c.times(r.columns.RawRowView(a)), c.times(r.columns.RawRowView(b))
	first[0]++
	second[1]++
	scale := 1 / (first[0]*second[1] - second[0]*first[1])
	c.inverse = [2][2]float64{{second[1] * scale, -second[0] * scale}, {-first[1] * scale, first[0] * scale}}
	return c
}

// effect returns what that link adds to the variance.
func (r *response) effect(a, b int) float64 {
	if r.directed { // which is the same with one equation, and far quicker
		source, target := r.nodes[a], r.nodes[b]
		g, column := r.sys.growth[target], r.columns.RawRowView(b)
		f := (g.rhs - g.diagonal*r.means[target] + g.pull*r.means[source]) / (1 + g.diagonal*column[target] - g.pull*column[source])
		return f * (2*r.leanings[b] + f*r.overlaps.At(b, b)) / float64(len(r.means))
	}

	c := r.changeBy(a, b)
	f := c.factors(r.means)
	linear := f[0]*r.leanings[a] + f[1]*r.leanings[b]
	square := f[0]*f[0]*r.overlaps.At(a, a) + 2*f[0]*f[1]*r.overlaps.At(a, b) + f[1]*f[1]*r.overlaps.At(b, b)
	return (2*linear + square) / float64(len(r.means))
}

// add carries that link out, after which the caller gives the response its new system. It reports false if the link opens a closed part of
// the network, whose huge columns would leave few digits.
func (r *response) add(a, b int) bool {
	const huge = 1e5
	c := r.changeBy(a, b)
	ends := [2][]float64{mat.Row(nil, a, r.columns), mat.Row(nil, b, r.columns)}
	overlaps := [2][]float64{mat.Row(nil, a, r.overlaps), mat.Row(nil, b, r.overlaps)}
	if largest(ends[1]) > huge || (!r.directed && largest(ends[0]) > huge) {
		return false
	}
	for end, factor := range c.factors(r.means) {
		floats.AddScaled(r.means, factor, ends[end])
	}

	// Each column loses so much of the two ends' columns.
	lost := [2][]float64{make([]float64, len(r.nodes)), make([]float64, len(r.nodes))}
	for i := range r.nodes {
		column := r.columns.RawRowView(i)
		for end, factor := range c.solve(c.times(column)) {
			lost[end][i] = factor
			floats.AddScaled(column, -factor, ends[end])
		}
	}
	for i := range r.nodes {
		row := r.overlaps.RawRowView(i)
		for end, own := range [2]int{a, b} {
			floats.AddScaled(row, -lost[end][i], overlaps[end])
			floats.AddScaled(row, lost[0][i]*overlaps[0][own]+lost[1][i]*overlaps[1][own]-overlaps[end][i], lost[end])
		}
	}
	r.findLeanings()
	return true
}
