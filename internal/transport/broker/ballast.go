package broker

import (
	"runtime"
	"sync"
	"weak"
)

// ballast is never touched, so it takes no memory.
type ballast [32 << 20]byte

var shared struct {
	sync.Mutex
	weak.Pointer[ballast]
}

// Ballast makes the heap look larger until release is called. Each frame is allocated five times on its way through a
// broker, and with the little that stays live the collector would run hundreds of times a second. All callers share one.
func Ballast() (release func()) {
	shared.Lock()
	defer shared.Unlock()
	held := shared.Value()
	if held == nil {
		held = new(ballast)
		shared.Pointer = weak.Make(held)
	}
	return func() { runtime.KeepAlive(held) }
}
