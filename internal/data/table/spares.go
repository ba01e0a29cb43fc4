package table

import "runtime"

// Spares holds large buffers that are not in use, up to two for each core. A sync.Pool would lose them to the collector,
// which the broker's copies of the frames keep busy.
type Spares[T any] chan *T

// NewSpares returns an empty list.
func NewSpares[T any]() Spares[T] { return make(Spares[T], 2*runtime.GOMAXPROCS(0)) }

// Get returns a value that was put back, or a new zero one.
func (l Spares[T]) Get() *T {
	select {
	case v := <-l:
		return v
	default:
		return new(T)
	}
}

// Put offers a value for reuse.
func (l Spares[T]) Put(v *T) {
	select {
	case l <- v:
	default:
	}
}
