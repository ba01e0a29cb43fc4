package picture

import (
	"slices"
	"sort"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/runs/observe"
)

// simulation feeds a Run from the engine, which goes ahead in steps of its own.
type simulation struct {
	*Run
	engine      *engine.Simulator
	more        bool
	events      engine.Events // of the engine's last step
	played      [2]int        // how many of that step's events and rewirings the run has had
	conversions int           // likewise, of the whole run
}

// Simulated plays a run by simulating it. The spec alone decides a run, so this is the very run that a runner makes, and it is at
// hand before any dataset is.
func Simulated(s *config.Scenario, number int) (*Run, error) {
	model, err := s.ModelOf(number)
	if err != nil {
		return nil, err
	}
	sim := &simulation{Run: newRun(s, number, model.Graph), engine: engine.NewSimulator(model), more: true}
	sim.engine.Start(s.Seed, s.Name, number)
	sim.N1, sim.advance = sim.engine.N1(), sim.playTo
	sim.Opinion, sim.Held = slices.Repeat([]int8{engine.None}, s.N), slices.Repeat([]int8{engine.None}, s.N)
	sim.Stubbornness = make([]float64, s.N)
	opinions, stubbornness := sim.engine.Nodes()
	copy(sim.Opinion, opinions)
	for v, opinion := range opinions {
		sim.setZealot(int32(v), opinion, stubbornness[v])
	}
	return sim.Run, sim.engine.Err()
}

func (s *simulation) setZealot(v int32, opinion int8, stubbornness float64) {
	s.Stubbornness[v], s.Held[v] = stubbornness, engine.None
	if stubbornness > 0 {
		s.Held[v] = opinion
	}
}

func (s *simulation) playTo(t float64, visit func(observe.Changes) error) error {
	for {
		s.convertUpTo(t)
		changes, all := s.takeUpTo(t)
		for i, v := range changes.Events.Node {
			s.Opinion[v], s.N1 = int8(changes.Events.Opinion[i]), int(changes.Events.N1[i])
		}
		if err := visit(changes); err != nil {
			return err
		}
		if !all || !s.more || s.engine.Time() > t {
			return s.engine.Err()
		}
		s.events.Reset()
		s.more, s.played = s.engine.Advance(&s.events), [2]int{}
	}
}

func (s *simulation) convertUpTo(t float64) {
	for made := s.engine.Conversions(); s.conversions < len(made) && made[s.conversions].T <= t; s.conversions++ {
		c := made[s.conversions]
		s.setZealot(c.Node, int8(c.Opinion), c.Stubbornness)
		if c.Cause == engine.Add {
			s.Twins = append(s.Twins, c.Twin)
		}
	}
}

// takeUpTo returns what is left of the last step up to a time, and whether that is all of it.
func (s *simulation) takeUpTo(t float64) (_ observe.Changes, all bool) {
	upTo := func(times []float64) int { return sort.Search(len(times), func(i int) bool { return times[i] > t }) }
	e, r := &s.events, s.engine.Rewirings()
	from, to := s.played, [2]int{upTo(e.T), upTo(r.T)}
	s.played = to
	changes := observe.Changes{Events: observe.Between(e, from[0], to[0]), Twins: s.Twins}
	changes.Rewirings = &engine.Rewirings{
		Seq: r.Seq[from[1]:to[1]], T: r.T[from[1]:to[1]],
		Node: r.Node[from[1]:to[1]], Dropped: r.Dropped[from[1]:to[1]], Added: r.Added[from[1]:to[1]],
	}
	return changes, to == [2]int{len(e.T), len(r.T)}
}
