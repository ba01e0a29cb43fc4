package viewer

import (
	"iter"

	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// player plays the runs of a finished dataset. It keeps one run open, so playing forward reads each event once.
type player struct {
	dataset   *dataset.Dataset
	scenarios []dataset.Scenario

	scenario int
	run      *dataset.Run
	stop     func()
	scene    *scene
}

func (p *player) open(scenario, run int) (*dataset.Run, func(), error) {
	next, stop := iter.Pull2(p.dataset.Runs(p.scenarios[scenario], run))
	r, err, ok := next()
	if !ok {
		err = errNotFound
	}
	if err != nil {
		stop()
	}
	return r, stop, err
}

func (p *player) seek(b *Board, scenario, run int, t float64) (_ *scene, err error) {
	if p.run == nil || p.scenario != scenario || p.run.Number != run || t < p.scene.T {
		if p.run != nil {
			p.stop()
		}
		b.mutex.Lock()
		p.scene, err = b.newScene(scenario, run)
		b.mutex.Unlock()
		p.scenario = scenario
		p.run = nil
		if err == nil {
			p.run, p.stop, err = p.open(scenario, run)
		}
		if err != nil {
			return nil, err
		}
	}
	s := p.scene
	s.Flashes = s.Flashes[:0]
	err = p.run.Play(t, func(events *tables.Batch) error { s.apply(events); return nil })
	for i := range s.Opinion {
		node := s.view.Total + i - len(s.view.nodes)
		if i < len(s.view.nodes) {
			node = int(s.view.nodes[i])
		}
		if node < len(p.run.Opinion) {
			s.Opinion[i], s.Zealot[i] = int(p.run.Opinion[node]), p.run.Stubbornness[node] > 0
		}
	}
	s.T, s.N1 = t, p.run.N1
	return s, err
}

// curve returns one run's N1 at the points of the mean curve.
func (p *player) curve(scenario, run int, end float64) (curve []int, err error) {
	r, stop, err := p.open(scenario, run)
	if err != nil {
		return nil, err
	}
	defer stop()
	for point := 0; point <= curvePoints && err == nil; point++ {
		err = r.Play(end*float64(point)/curvePoints, nil)
		curve = append(curve, r.N1)
	}
	return curve, err
}
