package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages under the part of the heap that a run fills first. A short run would otherwise spend a
// fifth of its CPU on page faults. The block is freed untouched, and the collector hands its addresses out again.
func preferHugePages() {
	_ = unix.Madvise(make([]byte, 64<<20), unix.MADV_HUGEPAGE) // without them it is only slower
	runtime.GC()
}
