package ringer

import (
	"golang.org/x/sys/cpu"

	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Accelerated chooses the assembly below over the Go beside each call, which gives the same bits. The compiler's code
// for the fused loop has twice the instructions.
var Accelerated = cpu.X86.HasAVX2

//go:noescape
func ringAMD64(s *small, clocks uint64, opinion *[MaxSmallNodes]int8, source *random.Source) (changes int, product float64)

// drawAMD64 is drawRings in two passes. Each prefetches what the next stage reads, which Go cannot.
//
//go:noescape
func drawAMD64(b *Block, clocks []network.Clock, sources []int32, source *random.Source, ownWord bool)

// copyAMD64 needs at least one ring.
//
//go:noescape
func copyAMD64(b *Block, rings int, opinion *int8) (changes int)

// nodesAVX2 and opinionsAVX2 write groups of eight, so out needs room for as many rows past its end.
//
//go:noescape
func nodesAVX2(s *small, changes int, out *asmEvents, first int)

//go:noescape
func opinionsAVX2(out *asmEvents, first, changes int, previous, opinion *[process.BlockSize]byte, n1 int32)

// ticksAVX2 does whole groups of four, and reports whether those follow latest and each other.
//
//go:noescape
func ticksAVX2(times []float64, start, wait, latest float64) (ordered bool)
