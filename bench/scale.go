package main

import (
	"bufio"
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

func measureScale() {
	onCores := func(cores string) func() cost {
		return func() cost {
			return start("taskset", append([]string{"-c", cores, *zealot}, runArguments("paper", nil)...)...).wait()
		}
	}
	m := alternate(onCores("0"), run("consensus"), onCores("0,1"))
	events, bytes, _ := stored()
	show("paper on one core", m[0])
	show("paper on two cores", m[2])
	judge("speed-up", m[0].wall/m[2].wall, ">=", 1.7)
	judge("bytes an event, all files counted", bytes/events, "<=", 7)
	show("consensus", m[1])
	judge("seconds", m[1].wall, "<=", 0.5)

	tenfold := run("paper", "runs=5000")()
	show("paper with ten times the runs", tenfold)
	judge("CPU, to that of paper", tenfold.cpu/m[2].cpu, "<=", 12)
	judge("peak MB", tenfold.memory, "<=", 600)

	sweep := run("starter", "runs=10", "until=20", "sweep.until="+sequence(2000, func(i int) string { return fmt.Sprint(20 + float64(i)/1000) }))()
	show("2,000 scenarios of 10 runs to t = 20", sweep)
	judge("ms of CPU for each", sweep.cpu/2, "<=", 5)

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

// measureHuge needs 8 GB of disk, and about a quarter of an hour on two cores.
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
			c := start(*zealot, "query", filepath.Join(scratch, "out"), q.Name, "--memory", "2GB", "-o", filepath.Join(scratch, "result.parquet")).wait()
			judge(fmt.Sprintf("%s (%.0f MB): CPU, to that of the run", q.Name, c.memory), c.cpu/written.cpu, "<=", 1)
		}
	}
}
