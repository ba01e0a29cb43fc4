package calibration

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// draw is a point whose values make a valid spec, with its evaluation.
type draw struct {
	point, values []float64
	logPrior      float64
	evaluation
}

// round is so many points from one proposal, of which some are draws.
type round struct {
	proposal *proposal
	points   int
	draws    []*draw
}

// pool weighs the draws of several rounds as if all came from the mixture of their proposals (Cornuet, Marin, Mira and Robert, 2012).
// So no round is wasted, and a poor one does no harm.
type pool struct {
	rounds    []round
	points    int
	draws     []*draw
	densities []float64 // for each draw, how densely all rounds together have put points there
}

func (p *pool) add(r round) {
	for _, d := range r.draws {
		density := 0.0
		for _, earlier := range p.rounds {
			density += float64(earlier.points) * earlier.proposal.density(d.point)
		}
		p.draws, p.densities = append(p.draws, d), append(p.densities, density)
	}
	for i, d := range p.draws {
		p.densities[i] += float64(r.points) * r.proposal.density(d.point)
	}
	p.rounds, p.points = append(p.rounds, r), p.points+r.points
}

// weigh returns the draws' weights under the prior times some likelihood, and the logarithm of that product's integral.
func (p *pool) weigh(logLikelihood func(*draw) float64) (weights []float64, logIntegral float64) {
	weights = make([]float64, len(p.draws))
	for i, d := range p.draws {
		weights[i] = d.logPrior + logLikelihood(d) - math.Log(p.densities[i])
	}
	return weights, normalise(weights)
}

// effective returns how many draws of equal weight some weights are worth.
func effective(weights []float64) float64 { return 1 / floats.Dot(weights, weights) }

// temper returns the weights under the highest power of the likelihood, up to 1, at which they are still worth enough to fit a proposal
// to. If there is none, it takes the power at which they are worth most.
func (p *pool) temper() (best []float64, bestPower float64) {
	const leastPower, factor = 1e-12, 0.75
	enough := float64(15 + 5*len(p.draws[0].point))
	for power := 1.0; power > leastPower && (best == nil || effective(best) < enough); power *= factor {
		weights, _ := p.weigh(func(d *draw) float64 { return power * d.logLikelihood() })
		if best == nil || effective(weights) > effective(best) {
			best, bestPower = weights, power
		}
	}
	return best, bestPower
}

func (p *pool) matrixOfPoints() *mat.Dense {
	points := mat.NewDense(len(p.draws), len(p.draws[0].point), nil)
	for i, d := range p.draws {
		points.SetRow(i, d.point)
	}
	return points
}

// column returns something of each draw.
func (p *pool) column(of func(*draw) float64) []float64 {
	values := make([]float64, len(p.draws))
	for i, d := range p.draws {
		values[i] = of(d)
	}
	return values
}

func (p *pool) valuesOf(parameter int) []float64 {
	return p.column(func(d *draw) float64 { return d.values[parameter] })
}

// likeliest returns the draw whose likelihood has come out highest.
func (p *pool) likeliest() *draw {
	return p.draws[floats.MaxIdx(p.column((*draw).logLikelihood))]
}

// summarise returns the weighted mean of some values, their standard deviation, and the standard error of that mean.
func summarise(values, weights []float64) (mean, sd, mcError float64) {
	mean, sd = stat.PopMeanStdDev(values, weights)
	for i, value := range values {
		mcError = math.Hypot(mcError, weights[i]*(value-mean))
	}
	return mean, sd, mcError
}

// imprecision returns the largest standard error of a parameter's mean, as a share of its standard deviation.
func (p *pool) imprecision(weights []float64) float64 {
	worst := math.Sqrt(0.5 / effective(weights)) // few draws understate their own errors
	for i := range p.draws[0].values {
		const rounding = 1e-9
		if mean, sd, mcError := summarise(p.valuesOf(i), weights); sd > rounding*math.Abs(mean) {
			worst = max(worst, mcError/sd)
		}
	}
	return worst
}
