package random

import "golang.org/x/sys/cpu"

// negativeLogsAVX2 is NegativeLogs for whole groups of four, rounding for rounding.
//
//go:noescape
func negativeLogsAVX2(xs []float64, anchors *[1024]anchor)

// vectorLogs does as many of the numbers as it can, and returns the rest.
func vectorLogs(xs []float64) []float64 {
	if !cpu.X86.HasAVX2 {
		return xs
	}
	negativeLogsAVX2(xs, &anchors)
	return xs[len(xs)&^3:]
}
