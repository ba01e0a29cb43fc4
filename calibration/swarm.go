package calibration

import (
	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
)

// swarm is many runs of one model, its particles, which all stand at the same time.
type swarm interface {
	// start begins each run at time 0.
	start(seed int64) error
	// carry makes the next generation: a particle from each of some parents, at a later time. It measures each into its place.
	carry(parents []int, until float64, keys func() uint64, into []reading) error
}

// reading is the mean of a run's opinions, and their variance, which is the scatter of a sample's answers.
type reading struct{ mean, variance float64 }

// simulator is that of either family.
type simulator[Snapshot any] interface {
	Start(seed int64, scenario string, run int)
	Save(into *Snapshot)
	Carry(from *Snapshot, until float64, key uint64)
	Err() error
}

type swarmOf[Snapshot any] struct {
	simulator simulator[Snapshot]
	measure   func() reading // of the simulator's present run
	now, next []Snapshot
}

// newSwarm returns one whose runs last at least until a time, whatever would end those of the scenario.
func newSwarm(s *config.Scenario, until float64, particles int) (swarm, error) {
	until = max(s.Until, until)
	if s.About.Continuous != nil {
		m, err := s.ContinuousModelOf(0)
		if err != nil {
			return nil, err
		}
		m.Cast.Until, m.StopWhenSettled = until, false
		simulator := continuous.NewSimulator(m)
		return newSwarmOf[continuous.Snapshot](simulator, particles, func() (r reading) {
			opinions, _, _ := simulator.Nodes()
			r.mean, r.variance = stat.PopMeanVariance(opinions, nil)
			return r
		}), nil
	}

	m, err := s.Model()
	if err != nil {
		return nil, err
	}
	m.Until, m.StopAtConsensus = until, false
	simulator := engine.NewSimulator(m)
	return newSwarmOf[engine.Snapshot](simulator, particles, func() reading {
		opinions, _ := simulator.Nodes()
		share := float64(simulator.N1()) / float64(len(opinions))
		return reading{mean: share, variance: share * (1 - share)}
	}), nil
}

func newSwarmOf[Snapshot any](s simulator[Snapshot], particles int, measure func() reading) swarm {
	return &swarmOf[Snapshot]{simulator: s, measure: measure, now: make([]Snapshot, particles), next: make([]Snapshot, particles)}
}

func (s *swarmOf[Snapshot]) start(seed int64) error {
	for i := range s.now {
		s.simulator.Start(seed, "calibration", i)
		if err := s.simulator.Err(); err != nil {
			return err
		}
		s.simulator.Save(&s.now[i])
	}
	return nil
}

func (s *swarmOf[Snapshot]) carry(parents []int, until float64, keys func() uint64, into []reading) error {
	for i, parent := range parents {
		s.simulator.Carry(&s.now[parent], until, keys())
		if err := s.simulator.Err(); err != nil {
			return err
		}
		s.simulator.Save(&s.next[i])
		into[i] = s.measure()
	}
	s.now, s.next = s.next, s.now
	return nil
}
