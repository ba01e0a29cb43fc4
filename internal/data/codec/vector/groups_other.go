//go:build !amd64

package vector

func convertGroups[To, From Integer]([]To, []From) int                { return 0 }
func rangeGroups[T int32 | int64](values []T) (low, high T, done int) { return values[0], values[0], 0 }
func differenceGroups[T int32 | int64](_, _ []T) int                  { return 0 }
func splitGroups([]byte, []float64) int                               { return 0 }
func packGroups[T int32 | int64]([]byte, []T, T, int) int             { return 0 }

func presentGroups[T int32 | int64]([]byte, []T) int        { return 0 }
func keepGroups[T int32 | int64](_, _ []T) (done, kept int) { return 0, 0 }

func joinGroups(*Word, []byte) int      { return 0 }
func partGroups(*Word, []byte) int      { return 0 }
func gapGroups([]byte, []float64) int   { return 0 }
func countGroups(_, _, _ []int32) int   { return 0 }
func countedGroups(_, _, _ []int32) int { return 0 }
