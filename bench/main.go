// Bench measures Zealot beside graph-tool, and at scale. bench/run builds and starts it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
)

var (
	python = flag.String("python", "python", "a Python that has graph-tool")
	peer   = flag.String("peer", "../shared/peers/graph_tool_voter.py", "the script with graph-tool's cases")
	zealot = flag.String("zealot", "zealot", "the program to measure")
	rounds = flag.Int("rounds", 5, "how often to repeat each comparison")
	engine = flag.String("engine", "", "only simulate this spec in memory, and print its CPU seconds")
)

// scratch holds the datasets. It lies under TMPDIR, which decides the disk that is measured.
var scratch string

func main() {
	log.SetFlags(0)
	if flag.Parse(); *engine != "" {
		fmt.Printf(`{"cpu_seconds": %g}`, simulate(*engine))
		return
	}
	scratch = must(os.MkdirTemp("", "zealot-bench-"))
	defer os.RemoveAll(scratch)
	for _, section := range []struct {
		name string
		run  func()
	}{{"peer", comparePeer}, {"split", splitCPU}, {"services", compareServices}, {"scale", measureScale}, {"huge", measureHuge}} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), section.name) {
			fmt.Printf("\n== %s\n", section.name)
			section.run()
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}
