package engine

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestAnInvalidModelNamesItsFieldAndGivesNoResult(t *testing.T) {
	for want, change := range map[string]func(*Model){
		`Rule is "typo"; use one of`:      func(m *Model) { m.Rule = "typo" },
		"Version is 99":                   func(m *Model) { m.Version = 99 },
		"Graph has no nodes":              func(m *Model) { m.Graph = nil },
		"Until is NaN":                    func(m *Model) { m.Until = math.NaN() },
		"Opinions is 200":                 func(m *Model) { m.Opinions = 200 },
		"Noise is 2":                      func(m *Model) { m.Noise = 2 },
		"Zealots[1]: 9 zealots":           func(m *Model) { m.Zealots[1].Count = 9 },
		"Zealots[0]: there is no opinion": func(m *Model) { m.Zealots[0].Opinion = 2 },
		"the candidate 10":                func(m *Model) { m.Zealots[0].Place.Among = []int32{0, 10} },
		"the candidate 3":                 func(m *Model) { m.Zealots[0].Place.Among = []int32{3, 3} },
		"Initial: it has 2 opinions":      func(m *Model) { m.Initial.Opinions = []int8{0, 1} },
		"Initial: 8 ones":                 func(m *Model) { m.Initial.Ones = 8 },
		"Interventions[1]: its time is 1": func(m *Model) { m.Interventions = []Intervention{{At: 2}, {At: 1}} },
		"Interventions[0]: 4 zealots":     func(m *Model) { m.Interventions = []Intervention{{Count: 4, Radicalised: 4}} },
	} {
		m := Model{Graph: graph.Complete(10), Until: 5, Zealots: sides(2, 1)}
		testkit.Check(t, m.Validate())
		change(&m)
		s := NewSimulator(m)
		h := simulate(s, 0)
		if !strings.Contains(fmt.Sprint(s.Err()), want) || len(h.T) > 0 || s.N1() != None {
			t.Errorf("got %v and N1 = %d, want %q", s.Err(), s.N1(), want)
		}
	}
}

func TestAFailedChoiceStopsTheSimulatorWithItsCause(t *testing.T) {
	cause := errors.New("no solution")
	failing := Placement{
		Choose: func(*graph.Graph, []int8, []int32, int) []int32 { return nil },
		Err:    func() error { return cause },
	}
	s := NewSimulator(Model{Graph: graph.Complete(10), Until: 5, Interventions: []Intervention{{At: 1, Count: 1, Place: failing}}})
	simulate(s, 0)
	if !errors.Is(s.Err(), cause) || s.N1() != None {
		t.Errorf("got %v and N1 = %d", s.Err(), s.N1())
	}
}

func TestNoModelMakesTheSimulatorPanic(t *testing.T) {
	few := rapid.IntRange(-1, 3)
	placement := rapid.Custom(func(t *rapid.T) Placement {
		among := rapid.OneOf(rapid.Just([]int32(nil)), rapid.SliceOfN(rapid.Int32Range(0, 6), 0, 4))
		return Placement{Among: among.Draw(t, "among"), InOrder: rapid.Bool().Draw(t, "in order")}
	})
	simulated := 0
	testkit.Property(t, func(t *rapid.T) {
		for range 20 {
			m := Model{Graph: graph.Lattice(2, 3, false), Until: 2, Opinions: few.Draw(t, "opinions")}
			for range rapid.IntRange(0, 2).Draw(t, "groups") {
				group := Group{Opinion: few.Draw(t, "opinion"), Count: few.Draw(t, "count"), Place: placement.Draw(t, "place")}
				group.Stubbornness = float64(few.Draw(t, "halves")) / 2
				m.Zealots = append(m.Zealots, group)
			}
			for range rapid.IntRange(0, 2).Draw(t, "interventions") {
				in := Intervention{At: 1, Count: few.Draw(t, "count"), Add: rapid.Bool().Draw(t, "add"), Place: placement.Draw(t, "place")}
				m.Interventions = append(m.Interventions, in)
			}
			s := NewSimulator(m)
			simulate(s, 0)
			if (s.Err() == nil) != (s.N1() >= 0) {
				t.Fatalf("N1 is %d, and the error %v", s.N1(), s.Err())
			}
			simulated += hot.OneIf(s.Err() == nil)
		}
	})
	if simulated < 100 {
		t.Errorf("only %d models were valid", simulated)
	}
}

// A second version must not reach the models that name the first, or none.
func TestTheVersionChoosesTheStepper(t *testing.T) {
	const next = Version + 1
	engines[next] = func(*process.Model, *network.Network) process.Stepper { return process.Still{} }
	defer delete(engines, next)

	events := func(version int) Events {
		return simulate(NewSimulator(Model{Version: version, Graph: graph.Complete(10), Until: 5, Zealots: sides(2, 1)}), 0).Events
	}
	if len(events(next).T) > 0 || len(events(1).T) == 0 || !reflect.DeepEqual(events(0), events(1)) || !slices.Contains(Versions(), next) {
		t.Error("a version's stepper is not the one that simulates it")
	}
}
