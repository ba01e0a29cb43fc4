package engine

import (
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
)

func benchmarkRuns(b *testing.B, m Model) {
	s, events, total := NewSimulator(m), new(Events), 0
	b.ReportAllocs()
	for run := 0; b.Loop(); run++ {
		s.Start(1, "bench", run)
		for more := true; more; events.Reset() {
			more = s.Advance(events)
			total += len(events.T)
		}
	}
	b.ReportMetric(float64(total)/b.Elapsed().Seconds(), "events/s")
}

func sides(z0, z1 int) []Group {
	return []Group{{Opinion: 0, Count: z0, Stubbornness: 1}, {Opinion: 1, Count: z1, Stubbornness: 1}}
}

func BenchmarkSmall(b *testing.B) {
	benchmarkRuns(b, Model{Graph: graph.BarabasiAlbert(100, 3, 1), Until: 200, Zealots: sides(20, 40)})
}

func BenchmarkLarge(b *testing.B) {
	benchmarkRuns(b, Model{Graph: graph.BarabasiAlbert(100_000, 3, 1), Until: 20, Zealots: sides(1000, 2000)})
}
