// Package spare keeps large buffers for reuse. A sync.Pool would lose them to the collector, which the broker's
// copies of the frames keep busy.
package spare

import "runtime"

// List holds values that are not in use, up to two for each core.
type List[T any] chan *T

// NewList returns an empty list.
func NewList[T any]() List[T] { return make(List[T], 2*runtime.GOMAXPROCS(0)) }

// Get returns a value that was put back, or a new zero one.
func (l List[T]) Get() *T {
	select {
	case v := <-l:
		return v
	default:
		return new(T)
	}
}

// Put offers a value for reuse.
func (l List[T]) Put(v *T) {
	select {
	case l <- v:
	default:
	}
}
