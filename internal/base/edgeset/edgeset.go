// Package edgeset holds an undirected graph whose edges move. The engine rewires one, and those who measure or check a run follow
// it in another.
package edgeset

import (
	"math/bits"
	"slices"
)

// Set lists each node's neighbours. An edge is in two lists, and each of its entries knows where the other is, so moving an edge
// takes the same time however many neighbours its ends have.
//
// The engine draws a neighbour by its slot in the list. So the order that Move leaves behind decides a run's events, and must never
// change.
type Set struct {
	lists []list
	rooms []int32 // how many entries fit where each list lies

	neighbours []int32 // the entries of all lists; an empty list has its own node in its first place
	backs      []int32 // for each entry, the slot of the other in that neighbour's list

	start *Set // how it stood at first
}

type list struct {
	offset uint32
	degree int32
}

// spare is the room that lets most nodes gain an edge where they are.
const spare = 2

// New takes a graph as graph.Adjacency gives it: undirected, and with each node's neighbours in ascending order.
func New(offsets, neighbours []int32) *Set {
	nodes := len(offsets) - 1
	start := &Set{lists: make([]list, nodes), rooms: make([]int32, nodes), neighbours: neighbours, backs: make([]int32, len(neighbours))}
	met := make([]int32, nodes)
	for v := range start.lists {
		start.lists[v] = list{offset: uint32(offsets[v]), degree: offsets[v+1] - offsets[v]}
	}
	for i, u := range neighbours {
		start.backs[i] = met[u]
		met[u]++
	}
	start.repack()
	s := &Set{start: start}
	s.Reset()
	return s
}

// repack lays the lists out afresh, each with the spare room.
func (s *Set) repack() {
	size := 0
	for _, l := range s.lists {
		size += int(l.degree) + spare
	}
	neighbours, backs := make([]int32, size), make([]int32, size)
	offset := uint32(0)
	for v, l := range s.lists {
		neighbours[offset] = int32(v)
		copy(neighbours[offset:], s.neighbours[l.offset:][:l.degree])
		copy(backs[offset:], s.backs[l.offset:][:l.degree])
		s.lists[v].offset, s.rooms[v] = offset, l.degree+spare
		offset += uint32(s.rooms[v])
	}
	s.neighbours, s.backs = neighbours, backs
}

// Reset moves every edge back to where it was at first.
func (s *Set) Reset() { s.Copy(s.start) }

// Copy puts every edge where another set has it. Where they were at first stays as it is.
func (s *Set) Copy(from *Set) {
	s.lists = append(s.lists[:0], from.lists...)
	s.rooms = append(s.rooms[:0], from.rooms...)
	s.neighbours = append(s.neighbours[:0], from.neighbours...)
	s.backs = append(s.backs[:0], from.backs...)
}

// Len returns the number of nodes.
func (s *Set) Len() int { return len(s.lists) }

// Degree returns the number of a node's neighbours.
func (s *Set) Degree(v int32) int32 { return s.lists[v].degree }

// Neighbours returns a node's, by their slots. The slice is valid until an edge moves.
func (s *Set) Neighbours(v int32) []int32 {
	return s.neighbours[s.lists[v].offset:][:s.lists[v].degree]
}

// Draw turns a random word into a neighbour and its slot. A node without neighbours draws itself.
func (s *Set) Draw(v int32, word uint64) (slot, neighbour int32) {
	l := s.lists[v]
	place, _ := bits.Mul64(word, uint64(uint32(l.degree)))
	return int32(place), s.neighbours[uint64(l.offset)+place]
}

// Find returns the slot of u among the neighbours of v, or -1. It looks through a short list, or the shorter of the two.
func (s *Set) Find(v, u int32) (slot int32) {
	const short = 16
	if s.Degree(v) <= short || s.Degree(v) <= s.Degree(u) {
		return int32(slices.Index(s.Neighbours(v), u))
	}
	if back := slices.Index(s.Neighbours(u), v); back >= 0 {
		return s.backs[s.at(u, int32(back))]
	}
	return -1
}

// at returns where an entry lies.
func (s *Set) at(v, slot int32) uint32 { return s.lists[v].offset + uint32(slot) }

// Move makes the edge in a slot of v lead to another node, which must be neither v nor a neighbour of it.
func (s *Set) Move(v, slot, to int32) {
	if s.lists[to].degree == s.rooms[to] {
		s.makeRoom(to)
	}
	own, theirSlot := s.at(v, slot), s.lists[to].degree
	s.remove(s.neighbours[own], s.backs[own])

	theirs := s.at(to, theirSlot)
	s.neighbours[own], s.backs[own] = to, theirSlot
	s.neighbours[theirs], s.backs[theirs] = v, slot
	s.lists[to].degree++
}

// remove gives a slot to the last of its list.
func (s *Set) remove(v, slot int32) {
	s.lists[v].degree--
	freed, last := s.at(v, slot), s.at(v, s.lists[v].degree)
	moved, back := s.neighbours[last], s.backs[last]
	s.neighbours[freed], s.backs[freed] = moved, back
	s.backs[s.at(moved, back)] = slot
	s.neighbours[last] = v
}

// makeRoom moves a full list to the end, with twice the room. Once the places that lists have left are most of the memory, it
// repacks them all.
func (s *Set) makeRoom(v int32) {
	l, end, room := s.lists[v], len(s.neighbours), 2*int(s.rooms[v])
	if end > 3*len(s.start.neighbours) {
		s.repack()
		return
	}
	s.neighbours, s.backs = slices.Grow(s.neighbours, room)[:end+room], slices.Grow(s.backs, room)[:end+room]
	copy(s.neighbours[end:], s.neighbours[l.offset:][:l.degree])
	copy(s.backs[end:], s.backs[l.offset:][:l.degree])
	s.lists[v].offset, s.rooms[v] = uint32(end), int32(room)
}

// Rewire lets v drop one neighbour and link to another node. It changes nothing, and reports false, unless all three are nodes,
// the first is a neighbour, and the other is neither one nor v itself.
func (s *Set) Rewire(v, dropped, added int32) bool {
	if min(v, dropped, added) < 0 || int(max(v, dropped, added)) >= s.Len() || added == v {
		return false
	}
	slot := s.Find(v, dropped)
	if slot < 0 || s.Find(v, added) >= 0 {
		return false
	}
	s.Move(v, slot, added)
	return true
}

// Edges returns the ends of each edge, the lower first.
func (s *Set) Edges() (lower, higher []int32) {
	for v := range int32(s.Len()) {
		for _, u := range s.Neighbours(v) {
			if v < u {
				lower, higher = append(lower, v), append(higher, u)
			}
		}
	}
	return lower, higher
}
