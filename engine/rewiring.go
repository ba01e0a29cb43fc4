package engine

// Rewiring lets the network change with the opinions, as in Holme and Newman (2006) and Durrett and others (2012). A node that
// draws a neighbour who disagrees may drop that edge in place of copying. It then links to a node that is neither itself nor a
// neighbour, if there is one. Zealots do so too.
type Rewiring struct {
	P      float64 // the chance that it rewires
	ToSame bool    // it draws the new neighbour among those who hold its own opinion, and else among all
}

// Rewirings holds changes of the network as columns of equal length.
type Rewirings struct {
	Seq                  []int64 // how many events the run has had before it
	T                    []float64
	Node, Dropped, Added []int32
}
