package viewer

import (
	"context"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/internal/app/picture"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// selection says which run a tab looks at.
type selection struct {
	scenario, run int
	person        int32 // who must be in the picture; -1 for nobody
	stored        bool  // it comes from the dataset, and is not simulated
}

// player keeps one run open for one purpose of one tab, so that playing forward reads each change once.
type player struct {
	sync.Mutex
	name string

	selection selection
	run       *playback.Player
	done      func() // with that run
	view      *picture.View
	contacts  *picture.Contacts // of that run, once it is shown
	course    *course
}

// players holds those that were used last.
type players struct {
	mutex sync.Mutex
	all   []*player
}

// take returns the player of a name, locked.
func (ps *players) take(name string) *player {
	const most = 16
	ps.mutex.Lock()
	p := &player{name: name}
	if i := slices.IndexFunc(ps.all, func(p *player) bool { return p.name == name }); i >= 0 {
		p = ps.all[i]
		ps.all = slices.Delete(ps.all, i, i+1)
	}
	ps.all = append(ps.all, p)
	if len(ps.all) > most {
		go ps.all[0].retire()
		ps.all = ps.all[1:]
	}
	ps.mutex.Unlock()
	p.Lock()
	return p
}

func (ps *players) close() {
	ps.mutex.Lock()
	defer ps.mutex.Unlock()
	for _, p := range ps.all {
		p.retire()
	}
	ps.all = nil
}

func (p *player) retire() {
	p.Lock()
	defer p.Unlock()
	p.close()
}

func (p *player) close() {
	if p.run != nil {
		p.done()
	}
	p.run, p.course, p.contacts = nil, nil, nil
}

// rewind makes sure that the chosen run is open, and has not been played past t.
func (p *player) rewind(chosen selection, open picture.Opener, t float64) (err error) {
	if p.selection != chosen {
		p.close()
		p.selection, p.view = chosen, nil
	}
	if p.run != nil && t >= p.run.T {
		return nil
	}
	p.close()
	p.run, p.done, err = open()
	if err != nil {
		p.run = nil
	}
	return err
}

// playTo gives a run up that has failed, or that was interrupted.
func (p *player) playTo(ctx context.Context, t float64, visit func(*playback.Changes) error) error {
	err := p.run.PlayTo(ctx, t, visit)
	if err != nil {
		p.close()
	}
	return err
}

// show is rewind, with the part of the network that is drawn.
func (p *player) show(ctx context.Context, chosen selection, open picture.Opener, t float64) (err error) {
	if err := p.rewind(chosen, open, t); err != nil {
		return err
	}
	if p.view == nil {
		view, err := picture.NewView(ctx, open, chosen.person)
		if err != nil {
			return err
		}
		p.view = view
	}
	if p.contacts == nil {
		p.contacts, err = picture.NewContacts(p.run.Scenario, p.run.Number, p.view, horizon(p.run.Scenario))
	}
	return err
}
