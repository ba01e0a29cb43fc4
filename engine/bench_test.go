package engine

import (
	"fmt"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func benchmarkRuns(b *testing.B, m Model) {
	s, events, total := NewSimulator(m), new(Events), 0
	b.ReportAllocs()
	for run := 0; b.Loop(); run++ {
		s.Start(1, "bench", run)
		for more := true; more; events.Reset() {
			more = s.Advance(events)
			total += len(events.T) + len(s.Rewirings().T)
		}
	}
	b.ReportMetric(float64(total)/b.Elapsed().Seconds(), "changes/s")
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

// BenchmarkRules has one run of each case in bench/peers, and of their variations.
func BenchmarkRules(b *testing.B) {
	hubs := graph.BarabasiAlbert(10_000, 3, 1)
	rate := func(formula string, opinions int) *Rate { return testkit.Must(ParseRate(formula, nil, opinions)) }
	const biased = "share * (to == 1 ? 1.1 : 1)"
	partial := []Group{{Opinion: 0, Count: 500, Stubbornness: 0.9}, {Opinion: 1, Count: 500, Stubbornness: 0.9}}
	for _, c := range []struct {
		name string
		Model
	}{
		{"plain", Model{Graph: hubs, Until: 100}},
		{"noisy", Model{Graph: hubs, Until: 100, Noise: 0.05}},
		{"partial", Model{Graph: hubs, Until: 100, Zealots: partial}},
		{"link", Model{Graph: hubs, Until: 100, Noise: 0.05, Update: LinkUpdate}},
		{"q=2", Model{Graph: hubs, Until: 100, Noise: 0.3, Rule: "q_voter", Q: 2}},
		{"q=4", Model{Graph: hubs, Until: 100, Noise: 0.3, Rule: "q_voter", Q: 4}},
		{"majority", Model{Graph: hubs, Until: 100, Noise: 0.3, Rule: "majority"}},
		{"majority of three", Model{Graph: hubs, Until: 100, Noise: 0.3, Rule: "majority", Opinions: 3}},
		{"biased", Model{Graph: hubs, Until: 100, Noise: 0.05, Rule: "rate", Rate: rate(biased, 2)}},
		{"ageing", Model{Graph: hubs, Until: 100, Noise: 0.05, Rule: "rate", Rate: rate("share / (1 + age)", 2)}},
		{"ageing and quiet", Model{Graph: hubs, Until: 10_000, Rule: "rate", Rate: rate("share / (1 + age)", 2)}},
		{"paired", Model{Graph: hubs, Until: 100, Paired: true}},
		{"paired and biased", Model{Graph: hubs, Until: 100, Noise: 0.05, Rule: "rate", Rate: rate(biased, 2), Paired: true}},
		{"biased of three", Model{Graph: hubs, Until: 100, Noise: 0.05, Rule: "rate", Rate: rate(biased, 3), Opinions: 3}},
		{"biased and complete", Model{Graph: graph.Complete(10_000), Until: 100, Noise: 0.05, Rule: "rate", Rate: rate(biased, 2)}},
		{"quiet", Model{Graph: graph.Lattice(100, 100, true), Until: 2000, Noise: 0.002, Rule: "majority"}},
		{"ring", Model{Graph: graph.WattsStrogatz(2000, 2, 0, 1), Until: 20_000}},
	} {
		c.Version = Version
		b.Run(c.name, func(b *testing.B) { benchmarkRuns(b, c.Model) })
	}
}

// BenchmarkRewiring has the plain voter beside a rewiring one.
func BenchmarkRewiring(b *testing.B) {
	for _, n := range []int{1000, 100_000} {
		g := graph.ErdosRenyi(n, 4/float64(n-1), false, 1)
		for _, rewiring := range []*Rewiring{nil, {P: 0}, {P: 0.3}, {P: 0.3, ToSame: true}, {P: 0.9}, {P: 0.9, ToSame: true}} {
			b.Run(fmt.Sprint(n, rewiring), func(b *testing.B) { benchmarkRuns(b, Model{Version: 2, Graph: g, Until: 50, Rewiring: rewiring}) })
		}
	}
}
