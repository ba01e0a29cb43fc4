package config_test

import (
	"fmt"
	"log"

	"github.com/zealot-sim/zealot/config"
)

// Read a spec with a sweep, and find each scenario's exact mean without simulating.
func ExampleParse() {
	const spec = `
graph: {model: complete, n: 100}
zealots: [{opinion: 0, count: 20}, {opinion: 1, count: 5}]
sweep: {zealots.1.count: [5, 20]}
`
	experiment, err := config.Parse([]byte(spec), "study.yaml")
	if err != nil {
		log.Fatal(err)
	}
	for _, scenario := range experiment.Scenarios {
		prediction, err := scenario.Predict()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(scenario.Name, prediction.MeanN1, prediction.Method)
	}
	// Output:
	// default_count-5 20 theorem
	// default_count-20 50 theorem
}
