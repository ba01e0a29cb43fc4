//go:build !amd64

package engine

import "github.com/zealot-sim/zealot/internal/random"

// On other processors the assembly is never called.
var accelerated = false

func ringAMD64(*small, uint64, *[smallest]int8, *random.Source) (int, float64) { panic("no assembly") }
func pickAMD64(*block, []clock, []int32, *random.Source)                       { panic("no assembly") }
func widenAVX2(*small, int, *Events, int, int32)                               { panic("no assembly") }
func ticksAVX2([]float64, float64, float64)                                    { panic("no assembly") }
