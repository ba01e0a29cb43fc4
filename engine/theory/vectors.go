package theory

import (
	"math"
	"sync"
)

// sum adds in order, and so gives the same on every CPU.
func sum(values []float64) (all float64) {
	for _, x := range values {
		all += x
	}
	return all
}

func normalised(weights []float64) []float64 {
	all := sum(weights)
	for k := range weights {
		weights[k] /= all
	}
	return weights
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}

func addScaled(dst []float64, scale float64, x []float64) {
	for i := range dst {
		dst[i] += float64(scale * x[i])
	}
}

func largest(x []float64) (most float64) {
	for _, value := range x {
		if size := math.Abs(value); size > most {
			most = size
		}
	}
	return most
}

// inChunks does some rows on every core.
func inChunks(rows, atOnce int, do func(from, to int)) {
	var others sync.WaitGroup
	for from := atOnce; from < rows; from += atOnce {
		others.Go(func() { do(from, min(from+atOnce, rows)) })
	}
	do(0, min(atOnce, rows))
	others.Wait()
}

// turnRound replaces each share by the rest of 1.
func turnRound(shares []float64) {
	for i, share := range shares {
		shares[i] = 1 - share
	}
}
