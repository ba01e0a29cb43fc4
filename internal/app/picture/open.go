// Package picture shows the network of one run at any time: as the part that a drawing has room for, as a file for other tools, or
// as an animation.
package picture

import (
	"fmt"
	"iter"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Opener returns the player of a run at its start, as often as it is called. The player follows the network. Call done after use.
type Opener func() (player *playback.Player, done func(), err error)

// Stored opens a run of a dataset.
func Stored(d *dataset.Dataset, s dataset.Scenario, number int) Opener {
	return func() (*playback.Player, func(), error) {
		spec, err := d.Spec(s)
		if err != nil {
			return nil, nil, err
		}

		next, stop := iter.Pull2(d.Runs(s, number))
		run, err, found := next()
		if !found {
			err = fmt.Errorf("run %d of %s is missing; %s", number, s.Name, d.Remedy())
		}
		if err == nil {
			err = playback.PlayerOf(run).Follow(spec)
		}
		if err != nil {
			stop()
			return nil, nil, err
		}
		return playback.PlayerOf(run), stop, nil
	}
}

// Simulated opens a run by simulating it, which is possible before there is any dataset.
func Simulated(s *config.Scenario, number int) Opener {
	return func() (*playback.Player, func(), error) {
		player, err := playback.NewSimulator(s).Play(number)
		if err != nil {
			return nil, nil, err
		}
		return player, func() {}, player.Follow(s)
	}
}
