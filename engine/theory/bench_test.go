package theory

import (
	"slices"
	"testing"
	"time"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// BenchmarkSolve reports a solve on a million nodes with 100 zealots, as a multiple of making the graph and testing
// that it is connected.
func BenchmarkSolve(b *testing.B) {
	const n = 1_000_000
	for name, generate := range map[string]func() *graph.Graph{
		"barabasi_albert": func() *graph.Graph { return graph.BarabasiAlbert(n, 3, 1) },
		"tree":            func() *graph.Graph { return graph.BarabasiAlbert(n, 1, 1) },
		"directed":        func() *graph.Graph { return graph.ErdosRenyi(n, 16./n, true, 1) },
		"watts_strogatz":  func() *graph.Graph { return graph.WattsStrogatz(n, 4, 0.05, 1) },
		"lattice":         func() *graph.Graph { return graph.Lattice(1000, 1000, false) },
	} {
		b.Run(name, func(b *testing.B) {
			start := time.Now()
			s := Setting{Graph: generate(), Held: slices.Repeat([]int8{Free}, n), Opinions: 2}
			s.Graph.Connected()
			generating := time.Since(start)
			for i := range 100 {
				s.Held[(i+1)*9973] = int8(i % 2)
			}
			for b.Loop() {
				testkit.Must(s.Solve())
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/generating.Seconds(), "times-generating")
		})
	}
}
