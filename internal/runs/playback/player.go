package playback

import (
	"context"
	"fmt"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Player plays a run forward. Its Run has the nodes as they stand at the time T.
type Player struct {
	*Run
	T      float64 // -1 before it has been played
	Events int64   // so far

	// These are nil until Follow is called.
	Scenario *config.Scenario
	Network  *Network

	// Positions is set for a run of a dataset whose opinions are continuous.
	Positions Positions

	scale  *config.Continuous // nil for discrete opinions
	source Source
	ahead  Changes // what the source has given, and is not due yet

	// These are set for a run of a dataset.
	summaryPath             string
	eventRows, rewiringRows *table.Batch // memory for Batches
}

// newPlayer takes a run with its opinions and stubbornness at time 0, and makes room for the nodes that are added later.
func newPlayer(start *Run, nodes int, source Source) *Player {
	for len(start.Opinion) < nodes {
		start.Opinion = append(start.Opinion, engine.None)
		start.Stubbornness = append(start.Stubbornness, 0)
	}
	start.Held = make([]int8, len(start.Opinion))
	for v, opinion := range start.Opinion {
		start.Held[v] = heldBy(opinion, start.Stubbornness[v])
	}

	start.player = &Player{Run: start, T: -1, source: source}
	return start.player
}

// heldBy takes a node's opinion at the moment at which it has got its stubbornness.
func heldBy(opinion int8, stubbornness float64) int8 {
	if stubbornness > 0 {
		return opinion
	}
	return engine.None
}

// Follow makes the player keep the run's Network too. Call it before the run is played.
func (p *Player) Follow(s *config.Scenario) error {
	g, err := s.Network.Draw(p.Number)
	if err != nil {
		return err
	}
	if len(p.Opinion) != s.N {
		return p.breaks("it has %d nodes, and its scenario %d", len(p.Opinion), s.N)
	}
	p.Scenario = s
	p.Network = NewNetwork(g, s.About.Rewires)
	return nil
}

// PlayTo applies the changes up to and at time t, and then gives each stretch of them to visit, if that is not nil. After an
// error the player is of no use.
func (p *Player) PlayTo(ctx context.Context, t float64, visit func(*Changes) error) error {
	p.T = t
	for ctx.Err() == nil {
		if err := p.playAhead(visit); err != nil {
			return err
		}
		if !p.ahead.IsEmpty() {
			return nil
		}

		var err error
		p.ahead, err = p.source.Next(t)
		if err != nil {
			return err
		}
		if p.ahead.IsEmpty() {
			return p.checkSummary()
		}
	}
	return context.Cause(ctx)
}

// IsOver reports whether the run is known to have no change left.
func (p *Player) IsOver() bool { return p.source.Ended() && p.ahead.IsEmpty() }

func (p *Player) playAhead(visit func(*Changes) error) error {
	due := p.ahead.TakeUpTo(p.T)
	if due.IsEmpty() {
		return nil
	}
	if err := p.apply(&due); err != nil {
		return err
	}
	if visit == nil {
		return nil
	}
	return visit(&due)
}

// apply checks every node that a change names, so that no visitor has to.
func (p *Player) apply(c *Changes) error {
	const noSuchNode = "a row names a node that does not exist"
	nodes := uint(len(p.Opinion))

	for _, made := range c.Conversions {
		if uint(made.Node) >= nodes || (made.Cause == engine.Add && uint(made.Twin) >= uint(made.Node)) {
			return p.breaks(noSuchNode)
		}
		p.Stubbornness[made.Node] = made.Stubbornness
		p.Held[made.Node] = heldBy(int8(made.Opinion), made.Stubbornness)
		if made.Cause == engine.Add {
			p.Twins = append(p.Twins, made.Twin)
		}
	}

	if p.scale != nil && !p.applyMoves(c) {
		return p.breaks(noSuchNode)
	}

	events := &c.Events
	for i, node := range events.Node {
		if uint(node) >= nodes || uint(events.Source[i]+1) > nodes {
			return p.breaks(noSuchNode)
		}
		p.Opinion[node] = int8(events.Opinion[i])
	}
	if count := len(events.N1); count > 0 {
		p.N1 = int(events.N1[count-1])
		p.Events += int64(count)
	}

	rewirings := &c.Rewirings
	for i, node := range rewirings.Node {
		if max(uint(node), uint(rewirings.Dropped[i]), uint(rewirings.Added[i])) >= nodes {
			return p.breaks(noSuchNode)
		}
	}
	if p.Network == nil {
		return nil
	}
	return p.Network.Apply(c)
}

// checkSummary holds what has been played to the run's row of the table runs, if it has one.
func (p *Player) checkSummary() error {
	if p.Summary == nil {
		return nil
	}
	summary := table.RunsOf(p.Summary)
	endsOtherwise := p.source.Ended() && (p.Events != summary.Events[0] || p.N1 != int(summary.N1End[0]))
	if endsOtherwise || p.Events > summary.Events[0] {
		return p.breaks("it does not come out as its row says")
	}
	return nil
}

func (p *Player) breaks(rule string, args ...any) error {
	return &Breach{Path: p.summaryPath, Rule: fmt.Sprintf("run %d: ", p.Number) + fmt.Sprintf(rule, args...)}
}

// Batches returns a stretch of a dataset's run as rows of the tables events, or moves, and rewirings. They are valid until the next
// call.
func (p *Player) Batches(c *Changes) (events, rewirings *table.Batch) {
	if p.scale != nil {
		last := table.MovesOf(p.eventRows)
		numbers := table.MoveRows{Run: last.Run[:0], Seq: last.Seq[:0]}
		numbers.Store(p.eventRows)
		StoreMoves(p.eventRows, &c.Moves, p.Number, c.Seq)
		return p.eventRows, p.rewiringRows
	}

	last := table.EventsOf(p.eventRows)
	numbers := table.EventRows{Run: last.Run[:0], Seq: last.Seq[:0]} // the other columns belong to the source
	numbers.Store(p.eventRows)
	StoreEvents(p.eventRows, &c.Events, p.Number, c.Seq)

	table.Clear(p.rewiringRows)
	AppendRewirings(p.rewiringRows, &c.Rewirings, p.Number)
	return p.eventRows, p.rewiringRows
}
