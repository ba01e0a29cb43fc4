package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// stages name a sample by the first of these that its stack holds.
var stages = []struct {
	name  string
	marks []string
}{
	{"engine", []string{"zealot/engine"}},
	{"Parquet, digests and files", []string{"codec.(*Parquet", "internal/base/disk", "internal/data/format", "table.(*Digest)"}},
	{"frames", []string{"internal/data/codec", "xxh3", "producer/tables.fill"}},
	{"broker and its clients", []string{"nats-io"}},
	{"frames", []string{"zealot/producer", "zealot/sinks"}},
	{"SQL", []string{"duckdb", "zealot/queries", "[zealot.test]", "ExternalCode", "[libc"}},
	{"Go's collector and scheduler", []string{""}},
}

// sampled finds the time of a trace, which may follow some labels.
var sampled = regexp.MustCompile(`(?m)^ +([\d.]+m?s)  `)

func splitCPU() {
	split("paper", "paper")
	split(large, must(filepath.Abs(large))) // the test runs in its package's folder
}

// split profiles `zealot run`. DuckDB's own threads have no Go stack, and count as SQL.
func split(title, spec string) {
	fmt.Println(title)
	profile, binary := filepath.Join(scratch, "cpu.pprof"), filepath.Join(scratch, "zealot.test")
	start("env", "ZEALOT_BENCH_SPEC="+spec, "go", "test", "./cmd/zealot", "-run", "^$", "-bench", "Run",
		"-benchtime", fmt.Sprint(*rounds, "x"), "-cpuprofile", profile, "-o", binary).wait()
	traces := start("go", "tool", "pprof", "-traces", binary, profile)
	traces.wait()
	spent, total := map[string]float64{}, 0.0
	for _, trace := range strings.Split(traces.stdout.String(), "-----------+")[1:] {
		if m := sampled.FindStringSubmatch(trace); m != nil {
			seconds := must(time.ParseDuration(m[1])).Seconds() / float64(*rounds)
			spent[stageOf(trace)], total = spent[stageOf(trace)]+seconds, total+seconds
		}
	}
	for _, stage := range stages {
		if seconds, ok := spent[stage.name]; ok {
			fmt.Printf("  %-32s %5.2f s  %3.0f%%\n", stage.name, seconds, 100*seconds/total)
			delete(spent, stage.name)
		}
	}
}

func stageOf(trace string) string {
	for _, stage := range stages {
		for _, mark := range stage.marks {
			if strings.Contains(trace, mark) {
				return stage.name
			}
		}
	}
	return ""
}
