package engine_test

import (
	"fmt"
	"log"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
)

// Simulate a model in memory: one zealot wins over a ring of twenty nodes.
func ExampleSimulator() {
	simulator := engine.NewSimulator(engine.Model{
		Graph:   graph.WattsStrogatz(20, 2, 0, 1),
		Until:   1e6,
		Zealots: []engine.Group{{Opinion: 1, Count: 1, Stubbornness: 1}},
	})
	var events engine.Events
	simulator.Start(1, "ring", 0)
	for more := true; more; {
		more = simulator.Advance(&events)
	}
	if err := simulator.Err(); err != nil {
		log.Fatal(err)
	}
	last := len(events.T) - 1
	fmt.Println(simulator.N1(), simulator.ConsensusTime() == events.T[last])
	// Output: 20 true
}

func ExampleModel_Validate() {
	fmt.Println(engine.Model{Graph: graph.Complete(10), Until: 5, Noise: 2}.Validate())
	// Output: the model's Noise is 2; make it from 0 to 1
}
