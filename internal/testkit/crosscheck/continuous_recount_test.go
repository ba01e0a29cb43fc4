package crosscheck_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
)

// track is a stored run of continuous opinions.
type track struct {
	graph        *graph.Graph
	first        []float64 // of the members
	moves, added []testkit.Row
}

// tracks is a scenario with all its runs.
type tracks struct {
	*config.Scenario
	runs []track
}

func (s tracks) kept() []track { return s.runs[:s.About.Kept(s.Runs)] }

func readTracks(t *testing.T, dir string, scenarios []*config.Scenario) (all []tracks) {
	positions := ask.Rows(t, dir, "from positions order by node")
	moves := ask.Rows(t, dir, "from moves order by seq")
	added := ask.Rows(t, dir, "from interventions where cause = 'add' order by node")
	for _, s := range scenarios {
		own := tracks{Scenario: s}
		for run := range s.Runs {
			ofRun := func(rows []testkit.Row) []testkit.Row {
				return slices.DeleteFunc(rowsOfScenario(rows, s.Name), func(r testkit.Row) bool { return int(r.Number("run")) != run })
			}
			g := testkit.Must(s.Network.Draw(run))
			own.runs = append(own.runs, track{graph: g, first: testkit.Column(ofRun(positions), "first")[:g.Len()], moves: ofRun(moves), added: ofRun(added)})
		}
		all = append(all, own)
	}
	return all
}

func rowsOfScenario(rows []testkit.Row, name string) []testkit.Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r testkit.Row) bool { return r["scenario"] != name })
}

// at returns the opinions of the nodes that are there at a time.
func (r track) at(t float64) []float64 {
	opinions := slices.Clone(r.first)
	for _, move := range r.moves {
		switch node := int(move.Number("node")); {
		case move.Number("t") > t+1e-10:
		case node == len(opinions):
			opinions = append(opinions, move.Number("opinion"))
		default:
			opinions[node] = move.Number("opinion")
		}
	}
	return opinions
}

func (r track) disagreement(opinions []float64) float64 {
	var squares, weights []float64
	add := func(u, v int, weight float64) {
		gap := opinions[u] - opinions[v]
		squares, weights = append(squares, gap*gap), append(weights, weight)
	}
	for v := range opinions {
		for u := 0; r.graph.IsComplete() && u < v; u++ {
			add(u, v, 1)
		}
	}
	for v := 0; !r.graph.IsComplete() && v < r.graph.Len(); v++ {
		for i, outsider := range r.added[:len(opinions)-r.graph.Len()] {
			if int(outsider.Number("twin")) == v {
				add(r.graph.Len()+i, v, r.graph.MeanWeight(v))
			}
		}
		for u, weight := range r.graph.Weighted(v) {
			add(int(u), v, weight)
			for i, outsider := range r.added[:len(opinions)-r.graph.Len()] {
				if int32(outsider.Number("twin")) == u {
					add(r.graph.Len()+i, v, weight)
				}
			}
		}
	}
	return stat.Mean(squares, weights)
}

// clusters returns those of the run's end, in ascending order.
func (r track) clusters(gap float64) (clusters [][]float64) {
	last := slices.Sorted(slices.Values(r.at(math.Inf(1))))
	for i, opinion := range last {
		if i == 0 || opinion-last[i-1] > gap {
			clusters = append(clusters, nil)
		}
		clusters[len(clusters)-1] = append(clusters[len(clusters)-1], opinion)
	}
	return clusters
}

// meanOver returns a node's mean opinion over the part of a window in which it is there.
func (r track) meanOver(node int, window [2]float64) float64 {
	var values, spans []float64
	times := slices.Concat(window[:], testkit.Column(r.moves, "t"))
	times = slices.DeleteFunc(slices.Sorted(slices.Values(times)), func(t float64) bool { return t < window[0] || t > window[1] })
	opinion, next := math.NaN(), 0
	if node < len(r.first) {
		opinion = r.first[node]
	}
	for i, t := range times[:len(times)-1] {
		for ; next < len(r.moves) && r.moves[next].Number("t") <= t; next++ {
			if int(r.moves[next].Number("node")) == node {
				opinion = r.moves[next].Number("opinion")
			}
		}
		if !math.IsNaN(opinion) {
			values, spans = append(values, opinion), append(spans, times[i+1]-t)
		}
	}
	return stat.Mean(values, spans)
}

// hasMean holds a column and its standard error to a figure of each run.
func hasMean(t *testing.T, row testkit.Row, column, stderr string, runs []track, of func(run int, r track) float64) {
	t.Helper()
	var values []float64
	for run, r := range runs {
		values = append(values, of(run, r))
	}
	mean, sd := stat.MeanStdDev(values, nil)
	testkit.Near(t, fmt.Sprint(column, " in ", row), row.Number(column), mean, 1e-9)
	if stderr != "" {
		testkit.Near(t, fmt.Sprint(stderr, " in ", row), row.Number(stderr), sd/math.Sqrt(float64(len(runs))), 1e-7)
	}
}

const (
	recountBins = 7
	recountGap  = 0.0517
)

// continuousRecounts has a check of one scenario's rows for each named query. The baseline is that of effect.
var continuousRecounts = map[string]func(t *testing.T, rows []testkit.Row, s, baseline tracks){
	"polarisation": func(t *testing.T, rows []testkit.Row, s, _ tracks) {
		for _, row := range rows {
			at := row.Number("t")
			hasMean(t, row, "mean", "mean_stderr", s.runs, func(_ int, r track) float64 { return stat.Mean(r.at(at), nil) })
			hasMean(t, row, "variance", "variance_stderr", s.runs, func(_ int, r track) float64 { return stat.PopVariance(r.at(at), nil) })
			hasMean(t, row, "disagreement", "disagreement_stderr", s.runs, func(_ int, r track) float64 {
				if s.About.Thins(s.Runs) && !s.About.Record.ActiveLinks {
					return math.NaN()
				}
				return r.disagreement(r.at(at))
			})
		}
	},
	"effect": func(t *testing.T, rows []testkit.Row, s, baseline tracks) {
		for _, row := range rows {
			hasMean(t, row, "difference", "stderr", s.runs, func(run int, r track) float64 {
				return stat.Mean(r.at(row.Number("t")), nil) - stat.Mean(baseline.runs[run].at(row.Number("t")), nil)
			})
		}
	},
	"density": func(t *testing.T, rows []testkit.Row, s, _ tracks) {
		low, width := s.About.Continuous.Low, s.About.Continuous.High-s.About.Continuous.Low
		for i, row := range rows {
			testkit.Near(t, "a bin's middle", row.Number("opinion"), low+(float64(i%recountBins)+0.5)*width/recountBins, 1e-9)
			hasMean(t, row, "share", "", s.kept(), func(_ int, r track) float64 {
				all := r.at(row.Number("t"))
				isOutside := func(x float64) bool { return min(int((x-low)/width*recountBins), recountBins-1) != i%recountBins }
				return float64(len(slices.DeleteFunc(slices.Clone(all), isOutside))) / float64(len(all))
			})
		}
	},
	"clusters": func(t *testing.T, rows []testkit.Row, s, _ tracks) {
		var want [][]float64
		for _, r := range s.runs {
			want = append(want, r.clusters(recountGap)...)
		}
		if len(rows) != len(want) {
			t.Fatalf("there are %d clusters, want %d", len(rows), len(want))
		}
		for i, row := range rows {
			testkit.Near(t, "a cluster's opinion", row.Number("opinion"), stat.Mean(want[i], nil), 1e-9)
			testkit.Near(t, "its size", row.Number("size"), float64(len(want[i])), 0)
		}
	},
	"outcome": func(t *testing.T, rows []testkit.Row, s, _ tracks) {
		end := math.Inf(1)
		hasMean(t, rows[0], "mean", "mean_stderr", s.runs, func(_ int, r track) float64 { return stat.Mean(r.at(end), nil) })
		hasMean(t, rows[0], "variance", "variance_stderr", s.runs, func(_ int, r track) float64 { return stat.PopVariance(r.at(end), nil) })
		hasMean(t, rows[0], "clusters", "clusters_stderr", s.runs, func(_ int, r track) float64 {
			squares := 0.0
			for _, cluster := range r.clusters(recountGap) {
				squares += math.Pow(float64(len(cluster))/float64(s.N), 2)
			}
			return 1 / squares
		})
	},
	"node_means": func(t *testing.T, rows []testkit.Row, s, _ tracks) {
		for node := range s.N {
			hasMean(t, rows[node], "mean", "", s.kept(), func(_ int, r track) float64 {
				if s.Network.Redrawn && len(s.kept()) > 1 {
					return math.NaN()
				}
				return r.meanOver(node, s.Window)
			})
		}
	},
	"influence": func(t *testing.T, rows []testkit.Row, s, _ tracks) {
		for _, row := range rows {
			want := 0.0
			for _, r := range s.kept() {
				want += float64(len(slices.DeleteFunc(slices.Clone(r.moves), func(move testkit.Row) bool { return move["source"] != row["node"] })))
			}
			if rule := s.About.Continuous.Rule; (s.Network.Redrawn && len(s.kept()) > 1) || (rule != "deffuant" && rule != "move") {
				want = math.NaN()
			}
			testkit.Near(t, "the moves that a node has caused", row.Number("changes_caused"), want, 0)
		}
	},
}

func checkContinuousQueries(t *testing.T, s *study, dir string, all []tracks) {
	o := queries.Options{Step: cmp.Or(s.step, 0.5), Bins: recountBins, Gap: new(recountGap), Against: all[0].Name}
	_, named := queries.Of(lab.Open(t, dir))
	for _, q := range named {
		needsMoves := slices.Contains([]string{"density", "node_means", "influence"}, q.Name)
		if needsMoves && len(all[0].kept()) == 0 {
			continue
		}
		rows := ask.With(t, dir, q.Name, o)
		for _, scenario := range all {
			own := rowsOfScenario(rows, scenario.Name)
			if len(own) == 0 {
				t.Fatalf("%s has no row of %s", q.Name, scenario.Name)
			}
			continuousRecounts[q.Name](t, own, scenario, all[0])
		}
	}
}
