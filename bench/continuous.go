package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/zealot-sim/zealot/config"
	zealotengine "github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// equilibrium is what -engine takes in place of a spec, to solve Friedkin and Johnsen's model on a million nodes.
const equilibrium = "equilibrium"

// compareContinuous sets continuous opinions beside the loops that a researcher would write with numba.
func compareContinuous() {
	numba := func(name string) func() cost {
		return func() cost { return start(*numbaPython, *numbaPeer, name).wait() }
	}
	for _, w := range []struct {
		name   string
		engine float64
	}{{"deffuant", 3}, {"hegselmann_krause", 2}} {
		spec := filepath.Join(filepath.Dir(*numbaPeer), w.name+".yaml")
		m := alternate(numba(w.name), engineAlone(spec), run(spec, "record={events: 0}"), run(spec))
		show(w.name+": numba, sampled", m[0])
		show(w.name+": the engine, recording moves", m[1])
		judge("CPU advantage", m[0].cpu/m[1].cpu, ">=", w.engine)
		show(w.name+": zealot run, without moves", m[2])
		judge("CPU advantage", m[0].cpu/m[2].cpu, ">=", 1.5)
		show(w.name+": zealot run, with every move", m[3])
		moves, bytes, _ := stored()
		judge(fmt.Sprintf("bytes for each of its %.0f moves", moves), bytes/moves, "<=", 24)

		fewer := run(spec, "runs=10")()
		judge("its memory to that of a quarter of the runs", m[3].memory/fewer.memory, "<=", 1.5)
	}

	m := alternate(numba(equilibrium), engineAlone(equilibrium))
	show("equilibrium: scipy's conjugate gradients", m[0])
	show("equilibrium: the solver, with its bound", m[1])
	judge("CPU advantage", m[0].cpu/m[1].cpu, ">=", 1)
}

// simulateMoves is simulate for continuous opinions.
func simulateMoves(experiment *config.Experiment) (seconds float64, changes int) {
	var moves continuous.Moves
	began := cpuSeconds()
	for _, s := range experiment.Scenarios {
		simulator := continuous.NewSimulator(must(s.ContinuousModelOf(0)))
		for run := range s.Runs {
			simulator.Start(s.Seed, s.Name, run)
			for more := true; more; {
				before := len(moves.T)
				more = simulator.Advance(&moves, s.Until)
				changes += len(moves.T) - before
				if len(moves.T) >= 1<<15 {
					moves.Reset()
				}
			}
		}
	}
	return cpuSeconds() - began, changes
}

// solveEquilibrium returns the CPU seconds of a whole prediction, which also builds the equations.
func solveEquilibrium() float64 {
	const nodes = 1_000_000
	m := continuous.Model{Cast: zealotengine.Model{Graph: graph.BarabasiAlbert(nodes, 3, 1), Until: 1}, High: 1, Rule: continuous.FriedkinJohnsen}
	source := rand.New(rand.NewPCG(1, 1))
	for range nodes {
		m.Initial = append(m.Initial, source.Float64())
	}

	began := cpuSeconds()
	if p := must(theory.PredictContinuous(context.Background(), m)); p.Note != "" {
		fmt.Fprintln(os.Stderr, p.Note)
		os.Exit(1)
	}
	return cpuSeconds() - began
}
