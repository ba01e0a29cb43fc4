package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// measureLinks plans twenty links, and compares the strategies at that number.
func measureLinks() {
	plan := func(name, keys string, target float64) {
		spec := filepath.Join(scratch, name+".yaml")
		must(0, os.WriteFile(spec, []byte("{"+keys+"}"), 0o600))
		control := func(flags ...string) func() cost {
			return func() cost {
				return start(*zealot, append([]string{"control", spec, "--links", "20"}, flags...)...).wait()
			}
		}
		m := alternate(control("--nodes"), control())
		show(name+": the optimal links", m[0])
		show(name+": with the other strategies", m[1])
		judge("its CPU seconds", m[1].cpu, "<=", target)
	}

	const zealots = "zealots: [{opinion: 0, count: %d, place: highest_degree, where: {value: 0}}, " +
		"{opinion: 1, count: %[1]d, place: highest_degree, where: {value: 1}}]"
	if _, err := os.Stat(*blogs); err == nil {
		plan("polblogs", fmt.Sprintf("graph: {file: %q}, initial: {attribute: value}, ", must(filepath.Abs(*blogs)))+fmt.Sprintf(zealots, 5), 10)
	} else {
		fmt.Println("polblogs: left out, as there is no", *blogs)
	}
	plan("large", "graph: {model: barabasi_albert, n: 100000, m: 3, attributes: {value: {shares: {0: 0.5, 1: 0.5}}}}, "+fmt.Sprintf(zealots, 100), 60)
}
