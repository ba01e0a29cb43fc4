package crosscheck_test

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// recount answers the named queries for some runs of a scenario, straight from the manual's definitions. Null is NaN.
type recount struct {
	*scenario
	runs    []run
	window  [2]float64
	times   []float64
	byCamps bool
	against *scenario
}

var recounts = map[string]func(recount) []row{
	"trajectory": recount.trajectory, "stationary": recount.stationary, "run_means": recount.runMeans, "errors": recount.errors,
	"node_means": recount.nodeMeans, "shares": recount.shares, "convergence": recount.convergence, "influence": recount.influence,
	"magnetisation": recount.magnetisation, "consensus": recount.consensus, "active_links": recount.activeLinks,
	"group_shares": recount.groupShares, "fragments": recount.fragments, "effect": recount.effect,
}

var null = math.NaN()

func mean(values []float64) float64   { return stat.Mean(values, nil) }
func stderr(values []float64) float64 { return sd(values) / math.Sqrt(float64(len(values))) }

func sd(values []float64) float64 {
	if len(values) < 2 {
		return null
	}
	return stat.StdDev(values, nil)
}

func nullUnless(known bool, value float64) float64 {
	if known {
		return value
	}
	return null
}

func (c recount) each(of func(run) float64) (values []float64) {
	for _, r := range c.runs {
		values = append(values, of(r))
	}
	return values
}

func (c recount) averages(of func(state) float64) []float64 {
	return c.each(func(r run) float64 { return r.average(c.window, of) })
}

func (c recount) at(t float64, of func(state) float64) []float64 {
	return c.each(func(r run) float64 { return of(r.at(t)) })
}

func (c recount) trajectory() (rows []row) {
	for _, t := range c.times {
		n1 := c.at(t, state.n1)
		rows = append(rows, row{"t": t, "mean_n1": mean(n1), "sd_n1": sd(n1)})
	}
	return rows
}

func (c recount) effect() (rows []row) {
	for _, t := range c.times {
		var differences []float64
		for number, r := range c.runs[:min(len(c.runs), len(c.against.runs))] {
			differences = append(differences, r.at(t).n1()-c.against.runs[number].at(t).n1())
		}
		rows = append(rows, row{"t": t, "difference": mean(differences), "stderr": stderr(differences)})
	}
	return rows
}

func (c recount) stationary() (rows []row) {
	for n1 := range c.N + 1 {
		if p := mean(c.averages(func(s state) float64 { return oneIf(int(s.n1()) == n1) })); p > 0 {
			rows = append(rows, row{"n1": float64(n1), "probability": p})
		}
	}
	return rows
}

func (c recount) runMeans() (rows []row) {
	for number, average := range c.averages(state.n1) {
		rows = append(rows, row{"run": float64(number), "mean_n1": average})
	}
	return rows
}

func (c recount) errors() []row {
	means := c.averages(state.n1)
	var relative []float64
	for _, m := range means {
		relative = append(relative, nullUnless(c.Phi > 0, 100*math.Abs(m-c.Phi)/c.Phi))
	}
	return []row{{
		"runs": float64(len(means)), "phi": c.Phi, "mean_n1": mean(means), "stderr": stderr(means),
		"error_pct": mean(relative), "sd_pct": sd(relative),
	}}
}

// name is an outsider's number, with as many + as keep it apart from the members.
func (c recount) name(node int) string {
	if node < len(c.names) {
		return c.names[node]
	}
	name := strconv.Itoa(node)
	for slices.Contains(c.names, name) {
		name += "+"
	}
	return name
}

// sharesAGraph reports whether a node is the same in all the runs.
func (c recount) sharesAGraph() bool { return c.runs[len(c.runs)-1].draw == 0 }

func (c recount) nodeMeans() (rows []row) {
	everThere := slices.Max(c.at(math.Inf(1), func(s state) float64 { return float64(len(s.opinions)) }))
	for node := range int(everThere) {
		share := mean(c.averages(func(s state) float64 { return oneIf(node < len(s.opinions) && s.opinions[node] == 1) }))
		rows = append(rows, row{"node": float64(node), "name": c.name(node), "mean": nullUnless(c.sharesAGraph(), share)})
	}
	return rows
}

func (c recount) shares() (rows []row) {
	for opinion := range c.About.Opinions {
		holders := c.averages(func(s state) float64 { return s.holders(opinion) })
		rows = append(rows, row{"opinion": float64(opinion), "mean_count": mean(holders)})
	}
	return rows
}

func (c recount) influence() (rows []row) {
	for node := range c.N {
		caused := 0.0
		for _, r := range c.runs {
			for _, event := range r.events {
				caused += oneIf(event.Number("source") == float64(node))
			}
		}
		rows = append(rows, row{"node": float64(node), "name": c.name(node), "changes_caused": nullUnless(c.sharesAGraph(), caused)})
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(b.Number("changes_caused"), a.Number("changes_caused")) })
	return rows
}

func (c recount) convergence() []row {
	times := c.each(func(r run) float64 { return r.consensus })
	reached := mean(c.each(func(r run) float64 { return oneIf(!math.IsNaN(r.consensus)) }))
	return []row{{"settle_time": c.settleTime(), "consensus_share": reached, "mean_consensus_time": mean(times)}}
}

func (c recount) settleTime() float64 {
	var curve, inWindow []float64
	for _, t := range c.times {
		curve = append(curve, mean(c.at(t, state.n1)))
		if t >= c.window[0] && t <= c.window[1] {
			inWindow = append(inWindow, curve[len(curve)-1])
		}
	}
	goal := mean(inWindow)
	if c.About.UntilConsensus && c.times[len(c.times)-1] < c.window[0] {
		goal = curve[len(curve)-1]
	}

	disturbed := slices.Max(append(c.About.InterventionTimes(), 0))
	start := slices.IndexFunc(c.times, func(t float64) bool { return t >= disturbed })
	for point := start; start >= 0 && point < len(curve); point++ {
		way, left := goal-curve[start], goal-curve[point]
		if math.Abs(way) < 1e-12 || left/way <= 0.05+1e-9 {
			return nullUnless(point != start+1, c.times[point])
		}
	}
	return null
}

func (c recount) magnetisation() []row {
	moment := func(power float64) []float64 {
		return c.averages(func(s state) float64 { return math.Pow(math.Abs(2*s.n1()/float64(len(s.opinions))-1), power) })
	}
	first, second, fourth := moment(1), moment(2), moment(4)
	susceptibility := func(of func([]float64) float64) float64 { return float64(c.N) * (of(second) - of(first)*of(first)) }
	binder := func(of func([]float64) float64) float64 { return 1 - of(fourth)/(3*of(second)*of(second)) }
	r := row{
		"abs_m": mean(first), "abs_m_stderr": stderr(first),
		"susceptibility": susceptibility(mean), "susceptibility_stderr": c.jackknife(susceptibility),
		"binder": binder(mean), "binder_stderr": c.jackknife(binder),
	}

	hasAllNodes := mean(c.at(c.window[0], func(s state) float64 { return oneIf(len(s.opinions) == c.N) })) == 1
	if c.About.UntilConsensus && c.N > len(c.names) { // a run may end before they come
		hasAllNodes = false
	}
	for column := range r {
		r[column] = nullUnless(c.About.Opinions == 2 && hasAllNodes, r.Number(column))
	}
	return []row{r}
}

// jackknife takes a figure that is made of means across the runs.
func (c recount) jackknife(figure func(of func([]float64) float64) float64) float64 {
	var estimates []float64
	for left := range c.runs {
		others := func(values []float64) float64 { return mean(slices.Delete(slices.Clone(values), left, left+1)) }
		estimates = append(estimates, figure(others))
	}
	return stderr(estimates) * float64(len(c.runs)-1)
}

func (c recount) consensus() []row {
	var times, won []float64
	for _, r := range c.runs {
		if !math.IsNaN(r.consensus) {
			times = append(times, r.consensus)
			won = append(won, oneIf(r.winner == 1))
		}
	}
	slices.Sort(times)
	runs, median := len(c.runs), null
	if 2*len(times) > runs {
		median = (times[(runs-1)/2] + times[runs/2]) / 2
	}
	return []row{{
		"runs": float64(runs), "reached": float64(len(times)), "median_time": median,
		"mean_time": nullUnless(len(times) == runs, mean(times)), "stderr": nullUnless(len(times) == runs, stderr(times)),
		"won_by_1": mean(won), "won_by_1_stderr": stderr(won),
	}}
}

func (c recount) activeLinks() (rows []row) {
	active := func(s state) float64 {
		var disagreeing, all float64
		for source, own := range s.opinions {
			for target, other := range s.opinions {
				all += s.weight(source, target)
				disagreeing += s.weight(source, target) * oneIf(own != other)
			}
		}
		return disagreeing / all
	}
	for _, t := range c.times {
		shares := c.at(t, active)
		rows = append(rows, row{"t": t, "share": mean(shares), "stderr": stderr(shares)})
	}
	return rows
}

func (c recount) groupShares() (rows []row) {
	camps := []string{""}
	if c.byCamps {
		camps = slices.Compact(slices.Sorted(slices.Values(c.runs[0].camps)))
	}
	for _, t := range c.times {
		for _, camp := range camps {
			for opinion := range c.About.Opinions {
				shares := c.each(func(r run) float64 { return c.shareIn(r, r.at(t), camp, opinion) })
				rows = append(rows, row{"t": t, "opinion": float64(opinion), "share": mean(shares), "stderr": stderr(shares)})
			}
		}
	}
	return rows
}

func (c recount) shareIn(r run, s state, camp string, opinion int) float64 {
	var holds []float64
	for node, held := range s.opinions {
		if !c.byCamps || r.camps[s.member(node)] == camp {
			holds = append(holds, oneIf(held == opinion))
		}
	}
	return mean(holds)
}

func (c recount) fragments() (rows []row) {
	for number, r := range c.runs {
		s, seen := r.at(math.Inf(1)), map[int]bool{}
		var visit func(node int) float64
		visit = func(node int) float64 {
			size := 1.0
			seen[node] = true
			for other := range s.opinions {
				if !seen[other] && s.weight(node, other)+s.weight(other, node) > 0 {
					size += visit(other)
				}
			}
			return size
		}

		var sizes []float64
		for node := range s.opinions {
			if !seen[node] {
				sizes = append(sizes, visit(node))
			}
		}
		largest := slices.Max(sizes) / float64(len(s.opinions))
		rows = append(rows, row{"run": float64(number), "components": float64(len(sizes)), "largest_share": largest})
	}
	return rows
}
