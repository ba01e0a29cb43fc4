package main

import "fmt"

// compareRewiring gives the engine's CPU for each event or rewiring, beside the plain voter's on the same graph of mean degree 4.
// Past the threshold a run freezes after about one change for each node, so setting it up weighs more.
func compareRewiring() {
	for _, n := range []int{1000, 100_000} {
		perChange := func(overrides ...string) func() cost {
			graph := fmt.Sprintf("graph={model: erdos_renyi, n: %d, p: %g, connected: false}", n, 4/float64(n-1))
			overrides = append(overrides, graph, fmt.Sprint("runs=", 1_000_000/n))
			return func() cost {
				seconds, changes := simulate("bench/specs/rewiring.yaml", overrides...)
				return cost{cpu: 1e9 * seconds / float64(changes)}
			}
		}
		cases := []string{"rewiring={p: 0.3, to: random}", "rewiring={p: 0.3, to: same}", "rewiring={p: 0.9, to: same}"}
		m := alternate(perChange(), perChange(cases[0]), perChange(cases[1]), perChange(cases[2]))
		fmt.Printf("%d nodes: the plain voter takes %.0f ns for a change\n", n, m[0].cpu)
		for i, c := range m[1:] {
			judge(fmt.Sprintf("%s takes %.0f ns, or so many times", cases[i], c.cpu), c.cpu/m[0].cpu, "<=", 5)
		}
	}
}
