// Bench measures Zealot beside graph-tool and numba, and at scale. bench/run builds and starts it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
)

var (
	python      = flag.String("python", "python", "a Python that has graph-tool")
	peer        = flag.String("peer", "bench/peers/graph_tool_voter.py", "the script with graph-tool's cases")
	rulesPeer   = flag.String("rules-peer", "bench/peers/graph_tool_rules.py", "the same for other rules, with each case's spec beside it")
	numbaPython = flag.String("numba-python", "python", "a Python that has numba, SciPy and NetworkX")
	numbaPeer   = flag.String("numba-peer", "bench/peers/numba_loops.py", "the script with numba's cases, with each one's spec beside it")
	blogs       = flag.String("blogs", "../shared/networks/polblogs.gml", "Adamic and Glance's network of political blogs")
	zealot      = flag.String("zealot", "zealot", "the program to measure")
	rounds      = flag.Int("rounds", 5, "how often to repeat each comparison")
	engine      = flag.String("engine", "", "only simulate this spec in memory, and print its CPU seconds")
)

// scratch holds the datasets. It lies under TMPDIR, which decides the disk that is measured.
var scratch string

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *engine == equilibrium {
		fmt.Printf(`{"cpu_seconds": %g}`, solveEquilibrium())
		return
	}
	if *engine != "" {
		seconds, _ := simulate(*engine)
		fmt.Printf(`{"cpu_seconds": %g}`, seconds)
		return
	}
	sections := map[string]func(){
		"peer": comparePeer, "rules": compareRules, "memory": compareMemory, "record": compareRecord, "rewiring": compareRewiring,
		"scale": measureScale, "split": splitCPU, "services": compareServices, "distance": compareDistances, "huge": measureHuge,
		"continuous": compareContinuous, "contacts": compareContacts, "links": measureLinks, "calibration": measureCalibration,
	}
	all := []string{
		"peer", "rules", "memory", "record", "rewiring", "continuous", "contacts", "links", "calibration",
		"scale", "split", "services", "distance", "huge",
	}
	chosen := flag.Args()
	if len(chosen) == 0 {
		chosen = all
	}
	if *rounds < 1 || slices.ContainsFunc(chosen, func(name string) bool { return sections[name] == nil }) {
		log.Fatalf("usage: bench/run [-rounds N] [SECTION...], with N at least 1, and sections among %v", all)
	}
	if _, err := os.Stat(*peer); err != nil && slices.Contains(chosen, "peer") {
		log.Fatalf("%v; name the script of graph-tool's cases with -peer, or choose other sections", err)
	}
	scratch = must(os.MkdirTemp("", "zealot-bench-"))
	defer os.RemoveAll(scratch)
	for _, name := range chosen {
		fmt.Printf("\n== %s\n", name)
		sections[name]()
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
