package engine

// bins sorts nodes into numbered lists, in which one can be drawn, added or removed in constant time.
type bins struct {
	members   [][]int32
	addresses []address // of each node
}

type address struct{ bin, position int32 }

// reset leaves so many empty bins, and room for so many nodes.
func (b *bins) reset(count, nodes int) {
	b.members = resized(b.members, count)
	for i := range b.members {
		b.members[i] = b.members[i][:0]
	}
	b.addresses = resized(b.addresses, nodes)
}

func (b *bins) enter(v, bin int32) {
	b.addresses[v] = address{bin: bin, position: int32(len(b.members[bin]))}
	b.members[bin] = append(b.members[bin], v)
}

// leave gives a node's place to the last of its bin.
func (b *bins) leave(v int32) {
	place := b.addresses[v]
	members := b.members[place.bin]
	last := members[len(members)-1]
	members[place.position] = last
	b.members[place.bin] = members[:len(members)-1]
	b.addresses[last] = place
}
