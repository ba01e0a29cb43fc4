package main

import (
	"time"

	"github.com/zealot-sim/zealot/config"
)

// explainWait says why work that shows no progress takes long, if it does. Call the result when the work is done.
func explainWait(reason string) (done func()) {
	timer := time.AfterFunc(5*time.Second, func() { notice("This takes a while: %s.", reason) })
	return func() { timer.Stop() }
}

const whileLoading = "making the spec's graphs, and finding the zealots for its placements and targets"

func loadSpec(spec string, overrides []string) (*config.Experiment, error) {
	defer explainWait(whileLoading)()
	return config.Load(spec, overrides...)
}
