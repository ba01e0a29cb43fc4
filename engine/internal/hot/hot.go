// Package hot holds the helpers of the engine's hot loops, which neither branch nor allocate.
package hot

// Resized returns a slice with n values, of which any that are new may be left from earlier use.
func Resized[T any](s []T, n int) []T {
	if n > cap(s) {
		return append(s[:cap(s)], make([]T, n-cap(s))...)
	}
	return s[:n]
}

// OneIf lets a loop advance without a branch, where the outcome is random and would be mispredicted.
func OneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// SkipSelf maps 0..n-2 to the nodes other than node.
func SkipSelf(slot, node int32) int32 { return slot + 1 + (slot-node)>>31 }

// Either chooses without a branch, where the outcome is random and would be mispredicted.
func Either[T int32 | byte](condition bool, yes, no T) T {
	return no ^ (no^yes)&-T(OneIf(condition))
}
