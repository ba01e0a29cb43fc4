package picture

import (
	"math"

	"gonum.org/v1/gonum/spatial/barneshut"
	"gonum.org/v1/gonum/spatial/r2"
)

// place is where a node is drawn.
type place struct{ r2.Vec }

func (p *place) Coord2() r2.Vec { return p.Vec }
func (*place) Mass() float64    { return 1 }

// layout is Fruchterman and Reingold's, with a pull to the centre that keeps loose nodes in sight. Unlike gonum's own it can go
// on from where it is, as a network that is rewired needs.
type layout []*place

// newLayout starts from a sunflower, which is also the layout of a graph without edges.
func newLayout(nodes int) layout {
	const goldenAngle = 2.39996
	l := make(layout, nodes)
	for i := range l {
		radius, angle := math.Sqrt(float64(i)+0.5), float64(i)*goldenAngle
		l[i] = &place{r2.Vec{X: radius * math.Cos(angle), Y: radius * math.Sin(angle)}}
	}
	return l
}

// relax takes so many steps, which move a node by at most heat at first, and then by less and less.
func (l layout) relax(edges [][2]int32, steps int, heat float64) {
	particles, moves := make([]barneshut.Particle2, len(l)), make([]r2.Vec, len(l))
	for i, p := range l {
		particles[i] = p
	}
	repel := func(_, _ barneshut.Particle2, _, mass float64, towards r2.Vec) r2.Vec {
		return r2.Scale(-mass/(r2.Norm2(towards)+0.01), towards)
	}
	spring := math.Pow(min(1, 2*float64(len(l))/float64(len(edges))), 1.5)
	for step := 0; step < steps && len(edges) > 0; step++ {
		plane, err := barneshut.NewPlane(particles)
		if err != nil { // two nodes coincide; the layout is then good enough
			return
		}
		for i, p := range l {
			moves[i] = r2.Add(plane.ForceOn(p, 0.9, repel), r2.Scale(-0.6, p.Vec))
		}
		for _, e := range edges {
			pull := r2.Scale(spring, r2.Sub(l[e[1]].Vec, l[e[0]].Vec))
			moves[e[0]], moves[e[1]] = r2.Add(moves[e[0]], pull), r2.Sub(moves[e[1]], pull)
		}
		farthest := heat * float64(steps-step) / float64(steps)
		for i, p := range l {
			p.Vec = r2.Add(p.Vec, r2.Scale(min(0.1, farthest/(r2.Norm(moves[i])+1e-9)), moves[i]))
		}
	}
}

// reach returns how far the nodes lie from the centre along either axis.
func (l layout) reach() (far float64) {
	for _, p := range l {
		far = max(far, math.Abs(p.X), math.Abs(p.Y))
	}
	return far
}
