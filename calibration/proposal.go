package calibration

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"
)

// proposal is the mixture from which a round draws its points.
type proposal struct {
	parts  []distmv.RandLogProber
	shares []float64
	random *rand.Rand
}

// priorOf returns the prior of so many parameters, as a distribution of points.
func priorOf(dimensions int, random *rand.Rand) distmv.RandLogProber {
	unit := mat.NewDiagDense(dimensions, nil)
	for i := range dimensions {
		unit.SetDiag(i, 1)
	}
	prior, _ := distmv.NewNormal(make([]float64, dimensions), unit, random) // the matrix is positive definite
	return prior
}

func (p *proposal) add(part distmv.RandLogProber, share float64) {
	p.parts, p.shares = append(p.parts, part), append(p.shares, share)
}

func (p *proposal) draw() []float64 {
	return p.parts[int(distuv.NewCategorical(p.shares, p.random).Rand())].Rand(nil)
}

func (p *proposal) density(point []float64) (density float64) {
	for i, part := range p.parts {
		density += p.shares[i] * math.Exp(part.LogProb(point))
	}
	return density
}

// proposalLike returns one that resembles some weighted points. One part covers them all, and the others each a neighbourhood, so that
// it can follow a bent ridge or several peaks. A share stays with the prior, which bounds every weight.
func proposalLike(points *mat.Dense, weights []float64, prior distmv.RandLogProber, random *rand.Rand) *proposal {
	const priorShare, wholeShare, neighbourhoods = 0.08, 0.32, 12
	const leastVariance, leastShareOfWhole = 1e-12, 0.02
	_, dimensions := points.Dims()
	p := &proposal{random: random}

	floor := mat.NewSymDense(dimensions, nil)
	for i := range dimensions {
		floor.SetSym(i, i, leastVariance)
	}
	mean, covariance := momentsOf(points, weights, floor)
	whole, isValid := distmv.NewNormal(mean, covariance, nil)
	if !isValid {
		p.add(prior, 1)
		return p
	}
	p.add(prior, priorShare)
	p.add(heavyTailed(mean, covariance, random), wholeShare)

	floor.ScaleSym(leastShareOfWhole, covariance)
	centres := make([]int, neighbourhoods)
	resample(centres, weights, random.Float64())
	for _, centre := range centres {
		whole.SetMean(points.RawRowView(centre))
		near := make([]float64, len(weights))
		for i, weight := range weights {
			near[i] = math.Log(weight) + whole.LogProb(points.RawRowView(i))
		}
		normalise(near)
		localMean, localCovariance := momentsOf(points, near, floor)
		p.add(heavyTailed(localMean, localCovariance, random), (1-priorShare-wholeShare)/neighbourhoods)
	}
	return p
}

// momentsOf takes weights that add up to 1, and adds a floor to the covariance.
func momentsOf(points *mat.Dense, weights []float64, floor mat.Symmetric) (mean []float64, covariance *mat.SymDense) {
	const sampleSize = 1e9 // gonum reads weights as counts, and corrects for a sample of their sum
	for i := range floor.SymmetricDim() {
		mean = append(mean, stat.Mean(mat.Col(nil, i, points), weights))
	}
	covariance = new(mat.SymDense)
	stat.CovarianceMatrix(covariance, points, floats.ScaleTo(make([]float64, len(weights)), sampleSize, weights))
	covariance.AddSym(covariance, floor)
	return mean, covariance
}

// heavyTailed takes a matrix that is positive definite.
func heavyTailed(mean []float64, scale mat.Symmetric, random *rand.Rand) distmv.RandLogProber {
	const degreesOfFreedom = 6
	part, _ := distmv.NewStudentsT(mean, scale, degreesOfFreedom, random)
	return part
}
