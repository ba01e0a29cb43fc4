package theory

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
)

// CompleteLaw returns the equilibrium probability that N1 equals n1 on a complete graph with zealots on both sides:
// N1 - z1 is beta-binomial.
func CompleteLaw(n, z0, z1, n1 int) float64 {
	free, k := float64(n-z0-z1), float64(n1-z1)
	if k < 0 || k > free {
		return 0
	}
	a, b := float64(z1), float64(z0)
	return math.Exp(combin.LogGeneralizedBinomial(free, k) + mathext.Lbeta(k+a, free-k+b) - mathext.Lbeta(a, b))
}
