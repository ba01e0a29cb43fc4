//go:build !amd64

package ringer

import (
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Accelerated is false on other processors, so the assembly is never called.
var Accelerated = false

func ringAMD64(*small, uint64, *[MaxSmallNodes]int8, *random.Source) (int, float64) {
	panic("no assembly")
}
func drawAMD64(*Block, []network.Clock, []int32, *random.Source, bool) { panic("no assembly") }
func copyAMD64(*Block, int, *int8) int                                 { panic("no assembly") }
func nodesAVX2(*small, int, *asmEvents, int)                           { panic("no assembly") }
func opinionsAVX2(*asmEvents, int, int, *[process.BlockSize]byte, *[process.BlockSize]byte, int32) {
	panic("no assembly")
}
func ticksAVX2([]float64, float64, float64, float64) bool { panic("no assembly") }
