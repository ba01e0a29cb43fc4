package draw

import "github.com/zealot-sim/zealot/engine/internal/hot"

// Bins sorts nodes into numbered lists, in which one can be drawn, added or removed in constant time.
type Bins struct {
	Members   [][]int32
	Addresses []address // of each node
}

type address struct{ Bin, position int32 }

// Reset leaves so many empty bins, and room for so many nodes.
func (b *Bins) Reset(count, nodes int) {
	b.Members = hot.Resized(b.Members, count)
	for i := range b.Members {
		b.Members[i] = b.Members[i][:0]
	}
	b.Addresses = hot.Resized(b.Addresses, nodes)
}

// Enter puts a node that is in no bin into one.
func (b *Bins) Enter(v, bin int32) {
	b.Addresses[v] = address{Bin: bin, position: int32(len(b.Members[bin]))}
	b.Members[bin] = append(b.Members[bin], v)
}

// Leave gives a node's place to the last of its bin.
func (b *Bins) Leave(v int32) {
	place := b.Addresses[v]
	members := b.Members[place.Bin]
	last := members[len(members)-1]
	members[place.position] = last
	b.Members[place.Bin] = members[:len(members)-1]
	b.Addresses[last] = place
}
