package law

import (
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// applyUpdate turns the updates link and invasion into the voter rule with other weights and clock rates.
func (l *Law) applyUpdate() {
	if l.Model.Update == process.NodeUpdate {
		return
	}
	if l.Model.Update == process.InvasionUpdate {
		l.Network = network.New(network.DirectedGraph(l.Nodes, l.Network.Persuasion()))
	}

	l.Pace = make([]float64, l.Nodes)
	sum := 0.0
	for v := range l.Pace {
		l.Pace[v] = l.Network.TotalWeight(int32(v))
		sum += l.Pace[v]
	}
	if l.Model.Update == process.LinkUpdate && sum > 0 {
		mean := sum / float64(l.Nodes)
		for v := range l.Pace {
			l.Pace[v] /= mean
		}
	}
}
