package playback

import (
	"context"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// Run is the nodes of a run, as far as it has been played. Users see it as dataset.Run, so every field and method here is a
// promise. What Zealot itself needs beyond them belongs to Player.
type Run struct {
	Number, Task int
	Opinion      []int8    // of each node; engine.None for one that is yet to be added
	Stubbornness []float64 // likewise
	Held         []int8    // the opinion that each zealot holds to; engine.None for a free node
	N1           int
	Twins        []int32      // of the nodes that have been added so far
	Summary      *table.Batch // its row of the table runs

	// Position is nil unless the opinions are continuous. It then has each node's, or NaN for one that is yet to be added. Opinion and
	// Held give them in hundredths of the range, and N1 is engine.None.
	Position []float64

	player *Player
}

// PlayerOf returns the player that moves a run on.
func PlayerOf(r *Run) *Player { return r.player }

// Play applies the events up to and at time t, and gives them to visit, if that is not nil. Where opinions are
// continuous, they are rows of the table moves.
func (r *Run) Play(t float64, visit func(events *table.Batch) error) error {
	if visit == nil {
		return r.PlayAll(t, nil)
	}
	return r.PlayAll(t, func(events, _ *table.Batch) error {
		if events.Len() == 0 {
			return nil
		}
		return visit(events)
	})
}

// PlayAll is Play with the rows of the table rewirings too. Each call of visit gets a stretch of the run with all its changes
// of both kinds, and either batch may be empty. A rewiring comes just before the event with its seq.
func (r *Run) PlayAll(t float64, visit func(events, rewirings *table.Batch) error) error {
	return r.player.PlayTo(context.Background(), t, func(c *Changes) error {
		if visit == nil || c.Len() == 0 {
			return nil
		}
		return visit(r.player.Batches(c))
	})
}
