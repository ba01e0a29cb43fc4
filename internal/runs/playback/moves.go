package playback

import (
	"errors"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// MovesIn views rows of the table moves as the engine's columns.
func MovesIn(rows table.MoveRows) continuous.Moves {
	return continuous.Moves{T: rows.T, Node: rows.Node, Source: rows.Source, Previous: rows.Previous, Opinion: rows.Opinion}
}

// StoreMoves makes m the rows of a batch of the table moves, without copying them. Those that the batch did not have before get the
// run, and are numbered from seq.
func StoreMoves(b *table.Batch, m *continuous.Moves, run int, seq int64) {
	rows := table.MovesOf(b)
	added := len(m.T) - len(rows.Run)
	rows.T, rows.Node, rows.Source, rows.Previous, rows.Opinion = m.T, m.Node, m.Source, m.Previous, m.Opinion

	table.Repeat(&rows.Run, added, int32(run))
	seqs := table.Extend(&rows.Seq, added)
	for i := range seqs {
		seqs[i] = seq + int64(i)
	}
	rows.Store(b)
}

// Hundredths returns an opinion's place in its range, from 0 to 100. Pictures colour the nodes by that.
func Hundredths(scale *config.Continuous, opinion float64) int8 {
	return int8(min(max(100*(opinion-scale.Low)/(scale.High-scale.Low), 0), 100) + 0.5)
}

// newMovePlayer takes the members at time 0, and keeps their opinions' slice.
func newMovePlayer(run int, scale *config.Continuous, opinions []float64, isZealot []bool, nodes int, source Source) *Player {
	start := &Run{Number: run, N1: engine.None, Position: opinions, Stubbornness: make([]float64, len(opinions))}
	for v, opinion := range opinions {
		start.Opinion = append(start.Opinion, Hundredths(scale, opinion))
		if isZealot[v] {
			start.Stubbornness[v] = 1
		}
	}
	for len(start.Position) < nodes {
		start.Position = append(start.Position, math.NaN())
	}

	p := newPlayer(start, nodes, source)
	p.scale = scale
	return p
}

// applyMoves follows the conversions of the same stretch. It reports false if a move names a node that does not exist.
func (p *Player) applyMoves(c *Changes) bool {
	moves, nodes := &c.Moves, uint(len(p.Position))
	for i, node := range moves.Node {
		if uint(node) >= nodes || uint(moves.Source[i]+1) > nodes {
			return false
		}
		p.Position[node] = moves.Opinion[i]
		p.Opinion[node] = Hundredths(p.scale, moves.Opinion[i])
		p.Held[node] = heldBy(p.Opinion[node], p.Stubbornness[node])
	}
	p.Events += int64(len(moves.Node))

	for _, made := range c.Conversions {
		p.Held[made.Node] = heldBy(p.Opinion[made.Node], p.Stubbornness[made.Node])
	}
	return true
}

// nextMoves takes the rest of the run from a row group of the table moves.
func (s *Stored) nextMoves() (Changes, error) {
	m := s.rows.Moves
	count := m.RestOfRun(s.run)
	if count == 0 {
		return Changes{}, m.Err()
	}
	if err := s.checkSeqs(m.Cursor, m.Rows.Seq[m.Row:][:count]); err != nil {
		return Changes{}, err
	}

	c := Changes{Seq: s.seq, Moves: new(MovesIn(m.Rows)).Slice(m.Row, m.Row+count)}
	m.Row += count
	s.seq += int64(count)
	return c, nil
}

// Positions is a run's rows of that table.
type Positions struct {
	First, Last []float64
	IsZealot    []bool // at the end
}

// ReadPositions fails with a Breach unless the run has so many nodes, in their order.
func (t TaskRows) ReadPositions(run, nodes int) (p Positions, _ error) {
	c := t.Positions
	for c.SeekRun(run); c.InRun(run); c.Row++ {
		node, zealot := c.Rows.Node[c.Row], c.Rows.Zealot[c.Row]
		if int(node) != len(p.First) || uint(zealot) > 1 {
			return p, Breaks(c.Cursor, "node %d is out of place, or neither free nor a zealot", node)
		}
		p.First = append(p.First, c.Rows.First[c.Row])
		p.Last = append(p.Last, c.Rows.Last[c.Row])
		p.IsZealot = append(p.IsZealot, zealot == 1)
	}
	if c.Err() == nil && len(p.First) != nodes {
		return p, Breaks(c.Cursor, "it has %d nodes, and the scenario %d", len(p.First), nodes)
	}
	return p, c.Err()
}

// AtStart returns the members' opinions at time 0, and which are zealots then. Those are the ones that no intervention has made so.
func (p Positions) AtStart(conversions []engine.Conversion) (opinions []float64, isZealot []bool) {
	members := len(p.First)
	isZealot = slices.Clone(p.IsZealot)
	for _, made := range conversions {
		if uint(made.Node) >= uint(len(isZealot)) {
			continue // whoever plays the run reports it
		}
		isZealot[made.Node] = false
		if made.Cause == engine.Add {
			members = min(members, int(made.Node))
		}
	}
	return slices.Clone(p.First[:members]), isZealot[:members]
}

// AppendTo adds the rows of the nodes in [from, to) to a batch of the table positions.
func (p Positions) AppendTo(b *table.Batch, run, from, to int) {
	rows := table.PositionsOf(b)
	table.Repeat(&rows.Run, to-from, int32(run))
	rows.First = append(rows.First, p.First[from:to]...)
	rows.Last = append(rows.Last, p.Last[from:to]...)
	for v := from; v < to; v++ {
		zealot := int32(0)
		if p.IsZealot[v] {
			zealot = 1
		}
		rows.Node = append(rows.Node, int32(v))
		rows.Zealot = append(rows.Zealot, zealot)
	}
	rows.Store(b)
}

// playMoves returns the player of a run of continuous opinions, and its source if that is stored.
func (t Task) playMoves(rows TaskRows, run int) (player *Player, stored *Stored, _ error) {
	positions, err := rows.ReadPositions(run, t.Nodes)
	conversions := rows.Conversions(run)
	if err := errors.Join(err, rows.Interventions.Err()); err != nil {
		return nil, nil, err
	}

	if t.About.Keeps(run) {
		opinions, isZealot := positions.AtStart(conversions)
		stored = NewStored(rows, run, conversions)
		player = newMovePlayer(run, t.About.Continuous, opinions, isZealot, t.Nodes, stored)
	} else if player, err = t.simulate(run); err != nil {
		return nil, nil, err
	}
	player.Positions = positions
	return player, stored, nil
}
