package engine

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// FixedZealots places the zealots that fall on the same nodes in every run, in the order of the groups and then of the
// schedule, up to the first that does not. It returns the opinion that each holds to, with None for the other nodes, and
// whether those are all the model's zealots after its last intervention. The model must be valid.
func (m Model) FixedZealots() (held []int8, all bool, err error) {
	s := &Simulator{state: process.State{Network: &network.Network{Graph: m.Graph}}}
	s.state.Held = slices.Repeat([]int8{None}, m.Graph.Len())

	var turns []Turn
	for _, group := range m.Zealots {
		turns = append(turns, Turn{Count: group.Count, Opinion: group.Opinion, Stubbornness: group.Stubbornness, Place: group.Place})
	}
	made := map[int][]int32{} // the nodes of each campaign that is under way and fixed
	drawnCampaigns := 0       // those that are under way and not fixed; they leave no trace unless a lasting zealot avoids them
	for _, turn := range append(turns, m.Schedule()...) {
		switch {
		case turn.Count == 0, turn.Cause == Convert && turn.Stubbornness == 0:
		case turn.Cause == Add:
			return s.state.Held, false, nil
		case turn.Cause == Release && made[turn.Intervention] == nil:
			drawnCampaigns--
		case turn.Cause == Release:
			s.hold(made[turn.Intervention], None)
		// A group without stubbornness takes nodes from later groups, and yet is no zealot.
		case drawnCampaigns == 0 && turn.Stubbornness > 0 && !s.draws(turn.Place, turn.Count):
			nodes, err := s.pick(turn.Place, turn.Count) // a draw of all candidates needs no seed
			if err != nil {
				return nil, false, err
			}
			s.hold(nodes, int8(turn.Opinion))
			if turn.Temporary {
				made[turn.Intervention] = slices.Clone(nodes)
			}
		case turn.Temporary:
			drawnCampaigns++
		default:
			return s.state.Held, false, nil
		}
	}
	return s.state.Held, true, nil
}

// Fixed returns the nodes that a placement takes, unless chance decides that. held has each zealot's opinion, and None for the
// other nodes.
func (p Placement) Fixed(g *graph.Graph, held []int8, count int) (nodes []int32, fixed bool, err error) {
	s := &Simulator{state: process.State{Network: &network.Network{Graph: g}, Held: held}}
	if count > 0 && s.draws(p, count) {
		return nil, false, nil
	}
	nodes, err = s.pick(p, count)
	return slices.Clone(nodes), true, err
}

// draws reports whether chance decides which nodes a placement takes.
func (s *Simulator) draws(place Placement, count int) bool {
	return place.isRandom() && len(s.free(place.Among)) != count
}

func (s *Simulator) hold(nodes []int32, opinion int8) {
	for _, v := range nodes {
		s.state.Held[v] = opinion
	}
}
