package engine

import (
	"golang.org/x/sys/cpu"

	"github.com/zealot-sim/zealot/internal/random"
)

// accelerated chooses the assembly below over the Go beside each call, which gives the same bits. The compiler's code
// for the fused loop has twice the instructions.
var accelerated = cpu.X86.HasAVX2

//go:noescape
func ringAMD64(s *small, clocks uint64, opinion *[smallest]int8, source *random.Source) (changes int, product float64)

// pickAMD64 is block.pick in two passes. Each prefetches what the next stage reads, which Go cannot.
//
//go:noescape
func pickAMD64(b *block, clocks []clock, sources []int32, source *random.Source)

// widenAVX2 writes groups of eight, so out needs room for as many rows past its end.
//
//go:noescape
func widenAVX2(s *small, changes int, out *Events, first int, n1 int32)

// ticksAVX2 does whole groups of four.
//
//go:noescape
func ticksAVX2(times []float64, start, wait float64)
