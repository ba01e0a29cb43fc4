//go:build !amd64

package engine

import "github.com/zealot-sim/zealot/engine/internal/random"

// On other processors the assembly is never called.
var accelerated = false

func ringAMD64(*small, uint64, *[mostSmallNodes]int8, *random.Source) (int, float64) {
	panic("no assembly")
}
func drawAMD64(*block, []clock, []int32, *random.Source, bool)                  { panic("no assembly") }
func copyAMD64(*block, int, *int8) int                                          { panic("no assembly") }
func nodesAVX2(*small, int, *Events, int)                                       { panic("no assembly") }
func opinionsAVX2(*Events, int, int, *[blockSize]byte, *[blockSize]byte, int32) { panic("no assembly") }
func ticksAVX2([]float64, float64, float64, float64) bool                       { panic("no assembly") }
