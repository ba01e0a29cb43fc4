// Package crosscheck_test draws whole specs at random, runs them, and holds Zealot's answers against each other and against
// a plain recount. Wrong numbers arise where two features meet, so every key of the spec belongs in draw_test.go.
package crosscheck_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

var (
	specs = flag.Int("specs", 28, "how many random specs to run")
	first = flag.Int("first", 0, "the number of the first spec, which is its seed")
)

func TestRandomSpecs(t *testing.T) {
	for number := *first; number < *first+*specs; number++ {
		t.Run(fmt.Sprint(number), func(t *testing.T) {
			t.Parallel()
			s := drawStudy(t, number)
			t.Cleanup(func() {
				if t.Failed() {
					t.Logf("the spec is %s", encode(s.spec))
				}
			})
			if s.spec["opinions"] == "continuous" {
				checkContinuousStudy(t, s)
			} else {
				checkStudy(t, s)
			}
		})
	}
}

func checkStudy(t *testing.T, s *study) {
	dir := s.run(t)
	lab.Verify(t, dir)

	// The recount needs every event, so it takes them from the same spec without `record`.
	whole := dir
	if plain := without(s.spec, "record"); encode(plain) != encode(s.spec) {
		whole = lab.Run(t, s.mustLoad(t, plain))
	}
	stored := readScenarios(t, whole)

	answers := checkQueries(t, s, dir, stored)
	for i, scenario := range s.mustLoad(t, s.spec).Scenarios {
		shown := answers["run_means"][scenario.Name][0]
		alone := s.spellOut(scenario.About.Base, shown)
		checkVaried(t, scenario.About.Varied, alone, shown)
		checkModel(t, s.mustLoad(t, alone).Scenarios[0], stored[i])
		checkPredictions(t, scenario)
		checkControl(t, s, alone)
		checkDeadline(t, scenario)
		checkAnswers(t, scenario)
		checkDiscreteLinks(t, scenario)
		checkApproximations(t, scenario)
		checkCarry(t, scenario)
	}
}

// run writes the study's dataset. A study that grows gets its last run from an extension.
func (s *study) run(t *testing.T) string {
	if !s.grows {
		return lab.Run(t, s.mustLoad(t, s.spec))
	}
	smaller := clone(s.spec)
	smaller["runs"] = s.spec["runs"].(int) - 1
	dir := lab.Run(t, s.mustLoad(t, smaller))
	testkit.Check(t, zealot.Run(t.Context(), s.mustLoad(t, s.spec), dir, zealot.Options{Extend: true}))
	return dir
}

func (s *study) load(spec object) (*config.Experiment, error) {
	return config.Parse([]byte(encode(spec)), s.dir+"/study.json")
}

func (s *study) mustLoad(t *testing.T, spec object) *config.Experiment {
	t.Helper()
	e, err := s.load(spec)
	testkit.Check(t, err)
	return e
}
