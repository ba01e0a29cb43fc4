package continuous_test

import (
	"fmt"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
)

func ExampleSimulator() {
	simulator := continuous.NewSimulator(continuous.Model{
		Cast: engine.Model{Graph: graph.Complete(4), Until: 100},
		High: 10, Initial: []float64{1, 2, 7, 9},
		Rule: continuous.HegselmannKrause, Epsilon: []float64{2}, Synchronous: true, StopWhenSettled: true,
	})
	var moves continuous.Moves
	for simulator.Start(1, "example", 0); simulator.Advance(&moves, 100); {
		continue
	}
	opinions, _, _ := simulator.Nodes()
	fmt.Println(opinions, len(moves.T), simulator.SettledTime(), simulator.Err())
	// Output: [1.5 1.5 8 8] 4 1 <nil>
}
