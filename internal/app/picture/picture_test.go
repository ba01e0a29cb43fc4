package picture_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/app/picture"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

func TestASimulatedRunIsTheStoredOneAtEveryTime(t *testing.T) {
	e := lab.Parse(t, `{runs: 2, until: 12, noise: 0.05, graph: {model: erdos_renyi, n: 60, p: 0.15, redraw: true},
		zealots: [{opinion: 0, count: 9, stubbornness: 0.3}],
		scenarios: [{name: added, interventions: [{at: 0, count: 2}, {at: 3.1, until: 7, count: 4, mode: add, backfire: 0.5}]},
			{name: rewired, rewiring: {p: 0.4, to: random}, interventions: [{at: 3.1, until: 12, count: 4}]}]}`)
	d := lab.Open(t, lab.Run(t, e))
	for i, s := range testkit.Must(d.Scenarios()) {
		open := picture.Simulated(e.Scenarios[i], 1)
		stored, simulated := opened(t, picture.Stored(d, s, 1)), opened(t, open)
		view := testkit.Must(picture.NewView(t.Context(), open))
		swayed := false
		for _, time := range []float64{0, 0.01, 3.09, 3.1, 3.1, 6.99, 7, 11.5, 12} {
			testkit.Check(t, stored.PlayTo(t.Context(), time, nil))
			testkit.Check(t, simulated.PlayTo(t.Context(), time, nil))
			storedEdges, _ := view.Edges(stored)
			simulatedEdges, _ := view.Edges(simulated)
			if !slices.Equal(stored.Opinion, simulated.Opinion) || !slices.Equal(stored.Held, simulated.Held) || stored.N1 != simulated.N1 ||
				!slices.Equal(stored.Twins, simulated.Twins) || !slices.Equal(storedEdges, simulatedEdges) {
				t.Fatalf("%s differs at %g", s.Name, time)
			}
			for v, held := range stored.Held {
				swayed = swayed || (stored.Stubbornness[v] == 0.3 && held == 0 && stored.Opinion[v] == 1)
			}
		}
		if !swayed {
			t.Error("no partial zealot is seen to hold to its opinion while it is swayed")
		}
	}
}

func opened(t *testing.T, open picture.Opener) *playback.Player {
	player, done, err := open()
	testkit.Check(t, err)
	t.Cleanup(done)
	return player
}

func viewOf(t *testing.T, spec string, wanted ...int32) (*picture.View, *playback.Player) {
	open := picture.Simulated(lab.Parse(t, spec).Scenarios[0], 0)
	return testkit.Must(picture.NewView(t.Context(), open, wanted...)), opened(t, open)
}

func TestASampleHasAllWhoAreEverZealots(t *testing.T) {
	const spec = `{runs: 1, until: 3, graph: {model: barabasi_albert, n: 9000, m: 2}, zealots: [{opinion: 0, count: 700}],
		interventions: [{at: 1, until: 2, count: 50, backfire: 0.2}]}`
	view, _ := viewOf(t, spec, 8999)
	zealots := ask.Rows(t, lab.Run(t, lab.Parse(t, spec)), "select node from initial where stubbornness > 0 union select node from interventions")
	for _, node := range append(testkit.Column(zealots, "node"), 8999) {
		if view.Find(int32(node)) < 0 || len(zealots) != 760 {
			t.Fatalf("node %g is not shown, of %d zealots", node, len(zealots))
		}
	}
	if view.Find(engine.None) >= 0 || !strings.Contains(view.Notes[0], "of 9,000 nodes") {
		t.Errorf("the notes are %q", view.Notes)
	}
}

func TestAPictureThatIsCutSaysSo(t *testing.T) {
	view, run := viewOf(t, "graph: {model: erdos_renyi, n: 400, p: 0.5}")
	if edges, note := view.Edges(run); len(edges) != 20_000 || !strings.HasPrefix(note, "Drawn: 20,000 of the ") {
		t.Errorf("%d edges have the note %q", len(edges), note)
	}
	if view, _ := viewOf(t, "graph: {model: lattice, rows: 500, columns: 500}"); view.Members != 250_000 || view.Notes != nil {
		t.Errorf("%d nodes have the notes %q", view.Members, view.Notes)
	}
	if view, _ := viewOf(t, "graph: {model: lattice, rows: 3, columns: 600}"); view.Find(600) != 500 || len(view.Notes) != 1 {
		t.Errorf("the second row begins at %d, and the notes are %q", view.Find(600), view.Notes)
	}
}
