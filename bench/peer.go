package main

import (
	"os"
	"syscall"
	"time"

	"github.com/zealot-sim/zealot/config"
	zealotengine "github.com/zealot-sim/zealot/engine"
)

const large = "bench/specs/large.yaml"

func comparePeer() {
	for _, w := range []struct {
		name, spec    string
		whole, engine float64
	}{{"paper", "paper", 6, 2.5}, {"large", large, 1.5, 4}} {
		graphTool := func(mode string) func() cost {
			return func() cost { return start(*python, *peer, w.name, mode).wait() }
		}
		m := alternate(run(w.spec), graphTool("sampled"), func() cost { return start(os.Args[0], "-engine", w.spec).wait() }, graphTool("end_state"))
		show(w.name+": zealot run", m[0])
		show(w.name+": graph-tool, sampled", m[1])
		judge("CPU advantage", m[1].cpu/m[0].cpu, ">=", w.whole)
		show(w.name+": the engine, recording events", m[2])
		show(w.name+": graph-tool, end_state", m[3])
		judge("CPU advantage", m[3].cpu/m[2].cpu, ">=", w.engine)
	}
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// simulate records every event in buffers of a frame's size, as a runner does. Like the peer's, its time leaves out
// the making of graphs.
func simulate(spec string) float64 {
	experiment, events := must(config.Load(spec)), new(zealotengine.Events)
	began := cpuSeconds()
	for _, s := range experiment.Scenarios {
		simulator := zealotengine.NewSimulator(must(s.Model()))
		for run := range s.Runs {
			simulator.Start(s.Seed, s.Name, run)
			for more := true; more; {
				more = simulator.Advance(events)
				if len(events.T) >= 1<<15 {
					events.Reset()
				}
			}
		}
	}
	return cpuSeconds() - began
}
