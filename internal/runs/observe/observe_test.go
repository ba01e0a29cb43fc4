package observe_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestMergedMomentsAreThoseOfAllNumbers(t *testing.T) {
	testkit.Property(t, func(r *rapid.T) {
		numbers := rapid.SliceOfN(rapid.Float64Range(-100, 100), 2, 50).Draw(r, "numbers")
		var parts [2]observe.Moments
		for _, x := range numbers {
			parts[rapid.IntRange(0, 1).Draw(r, "part")].Add(x)
		}
		parts[0].Merge(parts[1])

		mean, sd := stat.MeanStdDev(numbers, nil)
		testkit.Near(t, "the mean", parts[0].Mean(), mean, 1e-9)
		testkit.Near(t, "the standard error", parts[0].Stderr(), sd/math.Sqrt(float64(len(numbers))), 1e-9)
	})
}

func TestOneNumberHasNoSpread(t *testing.T) {
	var m observe.Moments
	testkit.Near(t, "the mean of none", m.Mean(), math.NaN(), 0)
	m.Add(3)
	testkit.Near(t, "the spread of one", m.SD(), math.NaN(), 0)
}

func TestAnOpenGridEndsWithTheFinalState(t *testing.T) {
	g := observe.Grid{Step: 0.1, Points: 100, Open: true}
	for lastChange, want := range map[float64]int{math.NaN(): 1, 0.05: 2, 0.30000000000000004: 4, 0.31: 5, 50: 100} {
		if got := g.PointsOf(lastChange); got != want {
			t.Errorf("a run that ends at %g has %d samples, want %d", lastChange, got, want)
		}
	}
	if g.Time(3) != 0.3 {
		t.Errorf("the third step ends at %v", g.Time(3))
	}
}

// activeShare goes through all the edges as they stand.
func activeShare(p *playback.Player) float64 {
	var active, total float64
	count := func(a, b int32, weight float64) {
		total += weight
		if p.Opinion[a] != p.Opinion[b] {
			active += weight
		}
	}
	members := p.Network.Members()
	for v := range int32(p.Network.Len()) {
		switch {
		case members.IsComplete():
			for u := range v {
				count(v, u, 1)
			}
		case int(v) < members.Len():
			for u, weight := range members.Weighted(int(v)) {
				count(v, u, weight)
			}
		default:
			for u, weight := range p.Network.Audience(v) {
				count(v, u, weight)
			}
		}
	}
	return active / total
}

// record gives a recorder one run, in stretches of the given length.
func record(t *testing.T, s *config.Scenario, length float64) *observe.Recorder {
	player := testkit.Must(playback.NewSimulation(s).Play(0))
	r := observe.NewRecorder(format.Newest(), s, func() error { return nil })
	r.Start(0, testkit.Must(s.Network.Draw(0)), player.Opinion, player.N1)
	for until := 0.0; until < s.Until+length; until += length {
		testkit.Check(t, player.PlayTo(t.Context(), until, r.Play))
	}
	testkit.Check(t, r.End())
	return r
}

func TestSamplesAreTheRunAtTheirTimes(t *testing.T) {
	const base = "{until: 8, noise: 0.1, record: {every: 0.25, active_links: true}, graph: {model: erdos_renyi, n: 30, p: 0.2}}"
	weighted := testkit.Write(t.TempDir(), "edges.txt", "a b 0.1\nb c 2\nc a 3.5\nc d 1\nd a 7\nb d 0.25\n")
	const outsiders = "interventions=[{at: 2, count: 3, mode: add}]"
	for name, overrides := range map[string][]string{
		"N1 alone":  {"record.active_links=false"},
		"opinions":  {"opinions=3"},
		"rewired":   {"rewiring={p: 0.5, to: random}"},
		"complete":  {"graph={model: complete, n: 12}", outsiders},
		"directed":  {"graph={file: " + weighted + ", direction: influences}", outsiders},
		"outsiders": {outsiders},
	} {
		t.Run(name, func(t *testing.T) {
			s := testkit.Must(config.Parse([]byte(base), "study.yaml", overrides...)).Scenarios[0]
			r := record(t, s, 0.7)
			samples, groups := table.SamplesOf(r.Samples), table.GroupSamplesOf(r.GroupSamples)
			if len(samples.T) != 33 {
				t.Fatalf("there are %d samples", len(samples.T))
			}

			player := testkit.Must(playback.NewSimulation(s).Play(0))
			testkit.Check(t, player.Follow(s))
			for i, time := range samples.T {
				testkit.Check(t, player.PlayTo(t.Context(), time, nil))
				testkit.Near(t, "N1", float64(samples.N1[i]), float64(player.N1), 0)
				if s.About.Record.ActiveLinks {
					testkit.Near(t, "the active share", samples.ActiveLinks[i], activeShare(player), 1e-12)
				}
				if s.About.Opinions == 3 {
					holders := slices.DeleteFunc(slices.Clone(player.Opinion), func(opinion int8) bool { return opinion != 2 })
					testkit.Near(t, "the holders of 2", float64(groups.Count[3*i+2]), float64(len(holders)), 0)
				}
			}
		})
	}
}

func TestDwellIsTheTimeAtEachValueWithinTheWindow(t *testing.T) {
	const spec = "{until: 8, window: [2.5, 7], noise: 0.1, record: {events: 0}, graph: {model: complete, n: 20}}"
	s := testkit.Must(config.Parse([]byte(spec), "study.yaml")).Scenarios[0]

	player := testkit.Must(playback.NewSimulation(s).Play(0))
	testkit.Check(t, player.PlayTo(t.Context(), 2.5, nil))
	want, n1, since := map[int32]float64{}, int32(player.N1), 2.5
	testkit.Check(t, player.PlayTo(t.Context(), 7, func(c *playback.Changes) error {
		for i, time := range c.Events.T {
			want[n1] += time - since
			n1, since = c.Events.N1[i], time
		}
		return nil
	}))
	want[n1] += 7 - since

	for _, length := range []float64{0.1, 3, 10} {
		dwell := table.DwellOf(record(t, s, length).Dwell)
		testkit.Near(t, "the number of values", float64(len(dwell.N1)), float64(len(want)), 0)
		for i, n1 := range dwell.N1 {
			testkit.Near(t, "the time", dwell.Time[i], want[n1], 1e-12)
		}
	}
}
