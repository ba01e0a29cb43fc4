package calibration

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

const (
	firstParticles, mostParticles = 50, 5000
	mostCopiedNodes               = 20_000_000 // in the particles of one filter
	leastRound, usualRound        = 48, 128
	replicates                    = 16 // by which the noise in the likelihood is measured

	// The work ends once each mean's error is within the fine share of its standard deviation. After so much work, which takes about
	// a minute of one core, the coarse share is enough.
	fine, coarse, muchWork = 0.035, 0.1, 6e9
)

// sampler draws points in rounds, each from a proposal that resembles the posterior better than the last. Until there are enough good
// draws, it takes a power of the likelihood below 1.
type sampler struct {
	evaluator
	random *rand.Rand
	prior  distmv.RandLogProber

	all, latest  pool // the second has only the rounds with the most particles, whose weights are the least noisy
	poolsSwarm   int  // those particles
	isNoiseSmall bool
}

func newSampler(q *question) *sampler {
	random := rand.New(rand.NewPCG(uint64(q.scenario.Seed), 0))
	return &sampler{evaluator: evaluator{question: q, particles: firstParticles}, random: random, prior: priorOf(len(q.parameters), random)}
}

func (s *sampler) run(ctx context.Context) (Ending, error) {
	next := &proposal{random: s.random}
	next.add(s.prior, 1)
	for {
		var ending Ending
		err := s.addRound(ctx, next)
		if err == nil {
			next, ending, err = s.adapt(ctx)
		}
		switch {
		case ctx.Err() != nil && s.latest.draws != nil:
			return Interrupted, nil
		case err != nil || ending != "":
			return ending, err
		}
	}
}

// addRound adds all of a round or nothing, as the quickest evaluations are no fair sample.
func (s *sampler) addRound(ctx context.Context, from *proposal) error {
	r := round{proposal: from, points: usualRound}
	if s.left > 0 {
		r.points = min(max(s.left, leastRound), max(usualRound, s.latest.points/4))
	}
	r.points = min(r.points, s.Evaluations-s.done)
	points := make([][]float64, r.points)
	for i := range points {
		points[i] = from.draw()
	}

	var err error
	r.draws, err = s.evaluateAll(ctx, points)
	if err != nil {
		return err
	}
	if len(r.draws) == 0 && s.all.draws == nil {
		return problem.New("none of %d draws from the priors makes a valid spec; correct them. The first fault: %w", r.points, s.refusal)
	}
	for _, d := range r.draws {
		d.logPrior = s.prior.LogProb(d.point)
	}

	if s.poolsSwarm != s.particles && len(r.draws) > 0 {
		s.latest, s.poolsSwarm = pool{}, s.particles
	}
	s.all.add(r)
	s.latest.add(r)
	return nil
}

// adapt returns the next round's proposal, or why there is no such round.
func (s *sampler) adapt(ctx context.Context) (*proposal, Ending, error) {
	weights, power := s.latest.temper()
	s.left = 0
	if power == 1 {
		s.left = s.evaluationsLeft(s.latest.imprecision(weights))
		if s.left == 0 && s.isNoiseSmall {
			return nil, Precise, nil
		}
	}
	if s.done >= s.Evaluations {
		return nil, Spent, nil
	}

	if !s.isNoiseSmall && s.done+replicates+usualRound <= s.Evaluations {
		if canFollow, err := s.chooseParticles(ctx, power); err != nil || !canFollow {
			return nil, Collapsed, err
		}
	}
	return proposalLike(s.latest.matrixOfPoints(), weights, s.prior, s.random), "", nil
}

func (s *sampler) evaluationsLeft(imprecision float64) int {
	toReach := func(goal float64) float64 {
		return float64(s.latest.points) * (imprecision*imprecision/(goal*goal) - 1)
	}
	toMuchWork := (muchWork - s.work) / s.latest.likeliest().work
	left := min(toReach(fine), max(toReach(coarse), toMuchWork))
	return int(math.Ceil(max(left, 0)))
}

// chooseParticles measures the noise in the logarithm of the likelihood, and raises the particles where that is what spoils the weights.
// Its variance falls as they rise, and near 1 gives the most for the work (Pitt, Silva, Giordani and Kohn, 2012).
func (s *sampler) chooseParticles(ctx context.Context, power float64) (canFollow bool, _ error) {
	const wanted, tolerated, hopeless, mostGrowth = 0.7, 1.2, 4, 4
	points := make([][]float64, replicates)
	for i := range points {
		points[i] = s.latest.likeliest().point
	}
	again, err := s.evaluateAll(ctx, points)
	if err != nil {
		return false, err
	}

	noise := stat.Variance((&pool{draws: again}).column((*draw).logLikelihood), nil)
	most := min(mostParticles, mostCopiedNodes/s.size)
	switch {
	case power < 1 && power*power*noise < wanted/2: // the values are still too far off for it to matter
	case noise <= tolerated || (s.particles == most && noise <= hopeless):
		s.isNoiseSmall = power == 1
	case s.particles >= most/8 && noise*float64(s.particles)/float64(most) > hopeless:
		return false, nil
	default:
		s.particles = min(int(float64(s.particles)*min(noise/wanted, mostGrowth)), most)
		s.left = 0
	}
	return true, nil
}
