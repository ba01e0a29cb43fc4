//go:build !amd64

package random

func vectorLogs(xs []float64) []float64 { return xs }
