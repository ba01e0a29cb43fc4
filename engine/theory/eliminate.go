package theory

import (
	"cmp"
	"container/heap"
	"errors"
	"slices"
)

// errUnsolved means that neither method could give the means.
var errUnsolved = errors.New("the weights or the noise differ too widely in size for the equations of so large a graph to be solved with certainty")

// mostWork bounds the steps of an elimination to some seconds' worth. It suffices for any graph of 1,000 nodes, and for far
// larger ones with few cycles.
const mostWork = 1_000_000_000

// equation says that a node's mean is (ones + the sum of weight * mean over its terms) / (leak + the sum of the weights).
type equation struct {
	terms      []term // in ascending order of their nodes
	leak, ones wide
	listeners  []int32 // the nodes whose equations have, or once had, a term for this one
	heardBy    int     // how many of those still have
	done       bool
}

type term struct {
	node   int32
	weight wide
}

// eliminate solves the system without ever subtracting, so that every mean keeps nearly all its digits whatever the
// weights are (Grassmann, Taksar and Heyman, 1985). It takes the nodes out one by one, the cheapest first, and lets
// those who heard a node hear its sources instead.
func (sys system) eliminate() ([]float64, error) {
	e := newElimination(sys)
	var order []int32
	for e.queue.Len() > 0 {
		next := heap.Pop(&e.queue).(candidate)
		if q := &e.equations[next.node]; q.done {
			continue
		} else if q.cost() > next.cost {
			e.offer(next.node)
			continue
		}
		e.remove(next.node)
		order = append(order, next.node)
		if e.work > mostWork {
			return nil, errUnsolved
		}
	}

	means := make([]float64, len(order))
	for _, v := range slices.Backward(order) {
		means[v] = e.equations[v].ones.float()
		for _, t := range e.equations[v].terms {
			means[v] += float64(t.weight.float() * means[t.node])
		}
	}
	return means, nil
}

type elimination struct {
	equations []equation
	queue     candidates
	merged    []term // memory for substitute
	work      int
}

func newElimination(sys system) *elimination {
	e := &elimination{equations: make([]equation, len(sys.rhs))}
	for v := range e.equations {
		q := &e.equations[v]
		q.leak, q.ones = widen(sys.leak[v]), widen(sys.rhs[v])
		for i := sys.offsets[v]; i < sys.offsets[v+1]; i++ {
			q.terms = append(q.terms, term{sys.columns[i], widen(sys.pulls[i])})
			e.listen(int32(v), sys.columns[i])
		}
	}
	for v := range e.equations {
		e.offer(int32(v))
	}
	return e
}

func (q *equation) cost() int { return q.heardBy * len(q.terms) }

func (e *elimination) offer(v int32) { heap.Push(&e.queue, candidate{e.equations[v].cost(), v}) }

func (e *elimination) listen(listener, source int32) {
	q := &e.equations[source]
	q.listeners = append(q.listeners, listener)
	q.heardBy++
}

// remove divides a node's equation by its total, and substitutes it wherever the node is heard.
func (e *elimination) remove(v int32) {
	q := &e.equations[v]
	q.done = true
	total := q.leak
	for _, t := range q.terms {
		total = total.plus(t.weight)
		e.equations[t.node].heardBy--
	}
	q.leak, q.ones = q.leak.over(total), q.ones.over(total)
	for i := range q.terms {
		q.terms[i].weight = q.terms[i].weight.over(total)
	}

	for _, listener := range q.listeners {
		if !e.equations[listener].done {
			e.substitute(listener, v)
			e.offer(listener)
		}
	}
	q.listeners = nil
}

// substitute replaces the term for v in a listener's equation. What v hears of the listener itself drops out of both sides.
func (e *elimination) substitute(listener, v int32) {
	const newTermCosts = 50 // so that the bound on work bounds the memory too
	into, from := &e.equations[listener], &e.equations[v]
	at, _ := slices.BinarySearchFunc(into.terms, v, func(t term, v int32) int { return cmp.Compare(t.node, v) })
	weight := into.terms[at].weight
	into.terms = slices.Delete(into.terms, at, at+1)
	into.leak = into.leak.plus(weight.times(from.leak))
	into.ones = into.ones.plus(weight.times(from.ones))

	own, merged := into.terms, e.merged[:0]
	for _, t := range from.terms {
		for len(own) > 0 && own[0].node < t.node {
			merged, own = append(merged, own[0]), own[1:]
		}
		t.weight = t.weight.times(weight)
		switch {
		case t.node == listener:
			continue
		case len(own) > 0 && own[0].node == t.node:
			t.weight = t.weight.plus(own[0].weight)
			own = own[1:]
		default:
			e.listen(listener, t.node)
			e.work += newTermCosts
		}
		merged = append(merged, t)
	}
	merged = append(merged, own...)
	e.merged = merged
	into.terms = append(into.terms[:0], e.merged...)
	e.work += len(into.terms) + len(from.terms)
}

type candidate struct {
	cost int
	node int32
}

// candidates is a heap with the cheapest node on top.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].cost < c[j].cost }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
