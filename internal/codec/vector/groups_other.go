//go:build !amd64

package vector

func convertGroups[To, From Integer]([]To, []From) int                { return 0 }
func rangeGroups[T int32 | int64](values []T) (low, high T, done int) { return values[0], values[0], 0 }
func differenceGroups[T int32 | int64](_, _ []T) int                  { return 0 }
func splitGroups([]byte, []float64) int                               { return 0 }
func packGroups[T int32 | int64]([]byte, []T, T, int) int             { return 0 }

func presentGroups[T int32 | int64]([]byte, []T) int        { return 0 }
func keepGroups[T int32 | int64](_, _ []T) (done, kept int) { return 0, 0 }
