package main

import (
	"os"
	"testing"
)

// BenchmarkRun is `zealot run` in this process, for profiles. ZEALOT_BENCH_SPEC names another spec than paper.
func BenchmarkRun(b *testing.B) {
	spec := os.Getenv("ZEALOT_BENCH_SPEC")
	if spec == "" {
		spec = "paper"
	}
	for b.Loop() {
		os.Args = []string{"zealot", "run", spec, "-o", b.TempDir()}
		if status := execute(); status != 0 {
			b.Fatalf("exit status %d", status)
		}
	}
}
