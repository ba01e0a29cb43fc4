package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/zealot-sim/zealot/queries"
)

func sequence(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return "[" + strings.Join(items, ",") + "]"
}

func onCores(cores, dir string) *process {
	return start("taskset", "-c", cores, *zealot, "run", "paper", "-o", dir)
}

// sideBySide runs paper on each core at once. The two share nothing but the machine, so they show the most that two of its
// cores give for this work.
func sideBySide() cost {
	dir := freshDir()
	first, second := onCores("0", filepath.Join(dir, "0")), onCores("1", filepath.Join(dir, "1"))
	a, b := first.wait(), second.wait()
	return cost{(a.cpu + b.cpu) / 2, b.wall, max(a.memory, b.memory)}
}

// compareEstimate holds --dry-run against the last dataset.
func compareEstimate(spec string, actual cost) {
	dry := start(*zealot, "run", spec, "--dry-run", "--format", "jsonl")
	dry.wait()
	var estimate struct{ Events, Bytes, Seconds float64 }
	must(0, json.Unmarshal(dry.stdout.Bytes(), &estimate))
	events, bytes, _ := stored()
	fmt.Printf("  --dry-run, to the run: events %.2f, bytes %.2f, seconds %.2f\n",
		estimate.Events/events, estimate.Bytes/bytes, estimate.Seconds/actual.wall)
}

func measureScale() {
	onOne := func() cost { return onCores("0", freshDir()).wait() }
	onTwo := func() cost { return onCores("0,1", freshDir()).wait() }
	m := alternate(onOne, sideBySide, run("consensus"), onTwo)
	oneCore, apart, small, paper := m[0], m[1], m[2], m[3]
	events, bytes, _ := stored()
	show("paper on one core", oneCore)
	show("paper on two cores", paper)
	judge("speed-up", oneCore.wall/paper.wall, ">=", 1.7)
	fmt.Printf("  that of two separate runs, one on each core: %.3f\n", 2*oneCore.wall/apart.wall)
	judge("bytes an event, all files counted", bytes/events, "<=", 7)
	compareEstimate("paper", paper)
	show("consensus", small)
	judge("seconds", small.wall, "<=", 0.5)

	tenfold := run("paper", "runs=5000")()
	show("paper with ten times the runs", tenfold)
	judge("CPU, to that of paper", tenfold.cpu/paper.cpu, "<=", 12)
	judge("peak MB", tenfold.memory, "<=", 600)

	ends := sequence(2000, func(i int) string { return fmt.Sprint(20 + float64(i)/1000) })
	sweep := alternate(run("starter", "runs=10", "until=20", "sweep.until="+ends))[0]
	show("2,000 scenarios of 10 runs to t = 20", sweep)
	judge("ms of CPU for each", sweep.cpu/2, "<=", 5)

	once := run(large)()
	show("large", once)
	compareEstimate(large, once)

	show("a million tiny runs", run("consensus", "runs=500000", "until=0.1")())
	_, _, files := stored()
	judge("files", files, "<=", 1000)

	show("reading 10 million edges", start(*zealot, "graph", writeEdges(10_000_000, 1_000_000)).wait())
	fixed := "zealots=[{opinion: 0, nodes: " + sequence(100, func(i int) string { return fmt.Sprint(i * 997) }) + "}]"
	show("twenty conversions on 100,000 nodes", start(*zealot, "control", large, "--set", fixed, "--target", "0.99", "--max", "20").wait())
}

func writeEdges(edges, nodes int) string {
	file, r := must(os.Create(filepath.Join(scratch, "edges.txt"))), rand.New(rand.NewPCG(1, 1))
	out := bufio.NewWriter(file)
	for range edges {
		must(fmt.Fprintln(out, r.IntN(nodes), r.IntN(nodes)))
	}
	must(0, out.Flush())
	return must(file.Name(), file.Close())
}

// measureHuge needs 8 GB of disk.
func measureHuge() {
	c := run(large, "graph.n=10000000", "runs=2", "until=2")()
	show("10 million nodes and 30 million edges", c)
	judge("peak MB", c.memory, "<=", 4000)
	for _, w := range []struct {
		name string
		run  func() cost
	}{{"one long run", run("starter", "runs=1", "until=13000000")}, {"many runs", run("paper", "runs=37500")}} {
		written := w.run()
		events, _, _ := stored()
		show(fmt.Sprintf("%s: %.0f million events", w.name, events/1e6), written)
		judge("peak MB", written.memory, "<=", 1000)
		for _, q := range queries.All() {
			c := start(*zealot, "query", latest, q.Name, "--memory", "2GB", "-o", filepath.Join(scratch, "result.parquet")).wait()
			judge(fmt.Sprintf("%s (%.0f MB): CPU, to that of the run", q.Name, c.memory), c.cpu/written.cpu, "<=", 1)
		}
	}
}
