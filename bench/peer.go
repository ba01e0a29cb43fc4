package main

import (
	"fmt"
	"os"
	"path/filepath"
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
	}{{"paper", "paper", 7, 2.5}, {"large", large, 1.8, 4}} {
		graphTool := func(mode string) func() cost {
			return func() cost { return start(*python, *peer, w.name, mode).wait() }
		}
		m := alternate(run(w.spec), graphTool("sampled"), engineAlone(w.spec), graphTool("end_state"))
		show(w.name+": zealot run", m[0])
		show(w.name+": graph-tool, sampled", m[1])
		judge("CPU advantage", m[1].cpu/m[0].cpu, ">=", w.whole)
		show(w.name+": the engine, recording events", m[2])
		show(w.name+": graph-tool, end_state", m[3])
		judge("CPU advantage", m[3].cpu/m[2].cpu, ">=", w.engine)
	}
}

// compareRules has the cases beyond the plain voter model. The peer samples N1 200 times in each run.
func compareRules() {
	graphTool := func(name string) func() cost {
		return func() cost { return start(*python, *rulesPeer, name).wait() }
	}
	for _, w := range []struct {
		name   string
		target float64
	}{{"quiet", 25}, {"ring", 8}, {"majority", 1.3}} {
		m := alternate(run(rulesSpec(w.name)), graphTool(w.name))
		show(w.name+": zealot run", m[0])
		show(w.name+": graph-tool", m[1])
		judge("CPU advantage", m[1].cpu/m[0].cpu, ">=", w.target)
	}

	m := alternate(engineAlone(rulesSpec("noisy")), graphTool("noisy"), engineAlone("bench/specs/biased.yaml"))
	show("noisy: the engine, recording events", m[0])
	show("noisy: graph-tool", m[1])
	judge("CPU advantage", m[1].cpu/m[0].cpu, ">=", 2.2)
	show("biased, as a formula: the engine", m[2])
	judge("its CPU to that of noisy", m[2].cpu/m[0].cpu, "<=", 3)
}

// compareMemory sets a rate that moves beside one that does not, and paired runs beside unpaired ones.
func compareMemory() {
	const biased, ageing = "bench/specs/biased.yaml", "bench/specs/ageing.yaml"
	m := alternate(engineAlone(biased), engineAlone(ageing))
	show("biased: the engine", m[0])
	show("ageing: the engine", m[1])
	const noise, bias = 0.05, 0.1
	biasedRings := noise/2 + (1-noise)*(1+bias) // for each node in a unit of time
	ageingRings := noise/2 + (1 - noise)
	judge("its CPU for each ring to that of biased", m[1].cpu/ageingRings/(m[0].cpu/biasedRings), "<=", 3)

	for _, spec := range []string{"what-if", biased} {
		m = alternate(run(spec, "paired=false"), run(spec, "paired=true"))
		show(spec+": zealot run, unpaired", m[0])
		show(spec+": zealot run, paired", m[1])
	}
}

// compareRecord keeps what graph-tool keeps: samples at its step, and no events.
func compareRecord() {
	for _, w := range []struct {
		name, spec string
		peer       []string
		every      float64
		target     float64
	}{
		{"paper", "paper", []string{*peer, "paper", "sampled"}, 0.1, 10},
		{"large", large, []string{*peer, "large", "sampled"}, 0.1, 4},
		{"noisy", rulesSpec("noisy"), []string{*rulesPeer, "noisy"}, 0.5, 1.7},
		{"majority", rulesSpec("majority"), []string{*rulesPeer, "majority"}, 0.5, 3},
	} {
		m := alternate(run(w.spec, fmt.Sprintf("record={events: 0, every: %g}", w.every)), func() cost { return start(*python, w.peer...).wait() })
		show(w.name+": zealot run, without events", m[0])
		show(w.name+": graph-tool, sampled", m[1])
		judge("CPU advantage", m[1].cpu/m[0].cpu, ">=", w.target)
	}

	const record = "record={events: 0, every: 0.1}"
	m := alternate(run("paper", record), run("paper", record, "runs=5000"))
	show("paper without events, with ten times the runs", m[1])
	judge("its memory to that of paper", m[1].memory/m[0].memory, "<=", 1.5)
}

func rulesSpec(name string) string { return filepath.Join(filepath.Dir(*rulesPeer), name+".yaml") }

func engineAlone(spec string) func() cost {
	return func() cost { return start(os.Args[0], "-engine", spec).wait() }
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// simulate records every event in buffers of a frame's size, as a runner does. Like the peer's, its time leaves out
// the making of graphs.
func simulate(spec string, overrides ...string) (seconds float64, changes int) {
	experiment, events := must(config.Load(spec, overrides...)), new(zealotengine.Events)
	if experiment.Scenarios[0].About.Continuous != nil {
		return simulateMoves(experiment)
	}
	began := cpuSeconds()
	for _, s := range experiment.Scenarios {
		simulator := zealotengine.NewSimulator(must(s.Model()))
		for run := range s.Runs {
			simulator.Start(s.Seed, s.Name, run)
			for more := true; more; {
				before := len(events.T)
				more = simulator.Advance(events)
				changes += len(events.T) - before + len(simulator.Rewirings().T)
				if len(events.T) >= 1<<15 {
					events.Reset()
				}
			}
		}
	}
	return cpuSeconds() - began, changes
}
