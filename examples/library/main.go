// Library uses Zealot's engine from a program of its own: it simulates a preset in memory, without a broker or files,
// and compares the mean of N1 at the end with the exact one.
package main

import (
	"fmt"
	"log"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
)

func main() {
	experiment, err := config.Load("starter", "runs=1000")
	if err != nil {
		log.Fatal(err)
	}
	scenario := experiment.Scenarios[0]
	model, err := scenario.Model()
	if err != nil {
		log.Fatal(err)
	}
	simulator, sum := engine.NewSimulator(model), 0
	var events engine.Events
	for run := range scenario.Runs {
		simulator.Start(scenario.Seed, scenario.Name, run)
		for more := true; more; events.Reset() {
			more = simulator.Advance(&events) // events now holds the next changes, as columns
		}
		if err := simulator.Err(); err != nil {
			log.Fatal(err)
		}
		sum += simulator.N1()
	}
	fmt.Printf("mean N1 %.1f, phi %.1f\n", float64(sum)/float64(scenario.Runs), scenario.Phi)
}
