package theory

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Linking asks which edges of weight 1 to add between free nodes, so that the variance among the equilibrium means of all nodes falls
// most. Its Setting has no deadline.
type Linking struct {
	Setting Setting
	Among   []int32 // the nodes that may get a link, of which zealots are passed over; nil for all
	// Progress, if set, is told after each link or draw how far a method has come, from 0 to 1.
	Progress func(done float64)
}

// Link is a new edge, with the variance that it and those before it leave. In a directed graph, the source influences the target.
type Link struct {
	Source, Target int32
	Variance       float64
}

// LinkPlan is some links, with each node's mean before the first and after the last. All its figures are exact, and on the Setting's Scale.
type LinkPlan struct {
	Links         []Link
	Before, After []float64
	Approximate   bool // a link may not be the best of its step
}

// Variance returns that after so many of the links.
func (p LinkPlan) Variance(links int) float64 {
	if links == 0 {
		return stat.PopVariance(p.Before, nil)
	}
	return p.Links[links-1].Variance
}

// pair is the source and the target of a link. In an undirected graph the source is the lower.
type pair [2]int32

// linked is a setting with its equilibrium, after the link that was added last.
type linked struct {
	Setting
	last     pair
	means    []float64
	variance float64
}

// withLinks solves the setting on its graph with more edges.
func (s Setting) withLinks(pairs ...pair) (linked, error) {
	var edges graph.Edges
	var last pair
	for _, last = range pairs {
		edges.From, edges.To = append(edges.From, last[0]), append(edges.To, last[1])
	}
	if len(pairs) > 0 {
		s = s.on(s.Graph.WithEdges(edges))
	}
	e, err := s.Solve()
	return linked{Setting: s, last: last, means: e.Means, variance: stat.PopVariance(e.Means, nil)}, err
}

// on returns the setting on another graph of the same nodes.
func (s Setting) on(g *graph.Graph) Setting {
	s.Graph = g
	if s.levels != nil {
		l, m := *s.levels, s.levels.law.model
		m.Cast.Graph = g
		l.law = newAveraging(m, l.law.first)
		s.levels = &l
	}
	return s
}

// bestOf tries some pairs, and takes the first that no other beats.
func (l linked) bestOf(ctx context.Context, pairs []pair) (best linked, _ error) {
	const tie = 1e-12
	best.variance = math.Inf(1)
	for _, p := range pairs {
		if ctx.Err() != nil {
			return best, context.Cause(ctx)
		}
		tried, err := l.withLinks(p)
		if err != nil {
			return best, err
		}
		if tried.variance < best.variance-tie {
			best = tried
		}
	}
	return best, nil
}

// isOpen reports whether a link would be new.
func (s Setting) isOpen(p pair) bool {
	return p[0] != p[1] && !s.Graph.Influences(int(p[0]), int(p[1]))
}

func (s Setting) pairOf(source, target int32) pair {
	if !s.Graph.Directed() && target < source {
		return pair{target, source}
	}
	return pair{source, target}
}

// ends returns the nodes that may get a link, in ascending order.
func (l Linking) ends() []int32 {
	return slices.Compact(slices.Sorted(slices.Values(Search{Setting: l.Setting, Among: l.Among}.candidates())))
}

// Room returns how many links can be added.
func (l Linking) Room() int {
	g, ends := l.Setting.Graph, l.ends()
	if g.IsComplete() {
		return 0
	}
	room := len(ends) * (len(ends) - 1)
	for _, v := range ends {
		for u := range g.Weighted(int(v)) {
			if _, isEnd := slices.BinarySearch(ends, u); isEnd {
				room--
			}
		}
	}
	if g.Directed() {
		return room
	}
	return room / 2
}

func (l Linking) check(count int) error {
	if l.Setting.deadline > 0 {
		return errors.New("links are chosen for the equilibrium; take a setting without a deadline")
	}
	if room := l.Room(); count < 0 || count > room {
		return problem.New("%d links are wanted, and only %d pairs of the free candidates have none yet; ask for fewer", count, room)
	}
	return nil
}

func (l Linking) tell(done, of int) {
	if l.Progress != nil {
		l.Progress(float64(done) / float64(of))
	}
}

// grow adds one link after another.
func (l Linking) grow(count int, next func(linked) (linked, error)) (plan LinkPlan, _ error) {
	if err := l.check(count); err != nil {
		return plan, err
	}
	now, err := l.Setting.withLinks()
	if err != nil {
		return plan, err
	}

	plan.Before = l.Setting.scaled(now.means)
	for len(plan.Links) < count {
		now, err = next(now)
		if err != nil {
			return LinkPlan{}, err
		}
		plan.Links = append(plan.Links, Link{Source: now.last[0], Target: now.last[1], Variance: now.variance * l.Setting.squaredScale()})
		l.tell(len(plan.Links), count)
	}
	plan.After = l.Setting.scaled(now.means)
	return plan, nil
}

func (s Setting) scaled(levels []float64) []float64 {
	at0, at1 := s.Scale()
	means := make([]float64, len(levels))
	for v, level := range levels {
		means[v] = at0 + level*(at1-at0)
	}
	return means
}

func (s Setting) squaredScale() float64 {
	at0, at1 := s.Scale()
	return (at1 - at0) * (at1 - at0)
}

// Optimal takes at each step the link that lowers the variance most.
func (l Linking) Optimal(ctx context.Context, count int) (LinkPlan, error) {
	search := linkSearch{ends: l.ends(), room: l.Room()}
	plan, err := l.grow(count, func(now linked) (linked, error) { return search.next(ctx, now) })
	plan.Approximate = search.approximate
	return plan, err
}

// MostOpposed joins at each step the lowest mean to the highest, of those that have no link yet. In a directed graph the link runs
// the way that does more.
func (l Linking) MostOpposed(ctx context.Context, count int) (LinkPlan, error) {
	ends := l.ends()
	return l.grow(count, func(now linked) (linked, error) { return now.bestOf(ctx, now.mostOpposed(ends)) })
}

// mostOpposed returns the ways in which the two nodes that lie furthest apart can still be linked.
func (l linked) mostOpposed(ends []int32) (pairs []pair) {
	order := slices.Clone(ends)
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(l.means[u], l.means[v]) })

	widest := -1.0
	for i, low := range order {
		for j := len(order) - 1; j > i && l.means[order[j]]-l.means[low] > widest; j-- {
			ways := slices.Compact([]pair{l.pairOf(low, order[j]), l.pairOf(order[j], low)})
			if ways = slices.DeleteFunc(ways, func(p pair) bool { return !l.isOpen(p) }); len(ways) > 0 {
				pairs, widest = ways, l.means[order[j]]-l.means[low]
			}
		}
	}
	return pairs
}

// Random returns the variance that so many links leave, as a mean over uniform draws with its standard error.
func (l Linking) Random(ctx context.Context, count int) (variance, stderr float64, _ error) {
	const work, fewestDraws, mostDraws = 1_000_000, 8, 400
	if err := l.check(count); err != nil {
		return 0, 0, err
	}
	_, arcs, _ := l.Setting.Graph.Adjacency()
	variances := make([]float64, max(fewestDraws, min(work/(len(l.Setting.Held)+len(arcs)), mostDraws)))
	if count == 0 {
		variances = variances[:1]
	}

	ends := l.ends()
	for i := range variances {
		if ctx.Err() != nil {
			return 0, 0, context.Cause(ctx)
		}
		source := random.New(1, "links", i)
		after, err := l.Setting.withLinks(l.Setting.drawLinks(ends, count, &source)...)
		if err != nil {
			return 0, 0, err
		}
		variances[i] = after.variance * l.Setting.squaredScale()
		l.tell(i+1, len(variances))
	}
	variance, stderr = meanWithError(variances)
	return variance, stderr, nil
}

func (s Setting) drawLinks(ends []int32, count int, source *random.Source) (pairs []pair) {
	for isDrawn := map[pair]bool{}; len(pairs) < count; {
		p := s.pairOf(ends[source.Below(len(ends))], ends[source.Below(len(ends))])
		if s.isOpen(p) && !isDrawn[p] {
			isDrawn[p] = true
			pairs = append(pairs, p)
		}
	}
	return pairs
}
