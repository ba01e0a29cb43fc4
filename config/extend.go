package config

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// planStages adds the tasks of the stages under the key extends. If the spec no longer holds all that they did, it is another
// experiment's, and has no stages. That is how a changed copy of a stored spec, or another spec for the same folder, is read.
func (p *planner) planStages(v *value, draws []int) {
	if v == nil {
		return
	}
	p.needRoom(v, capability.Extension)
	encoded, _ := json.Marshal(v.plain()) // of finite numbers, strings, lists and maps
	if err := json.Unmarshal(encoded, &p.stages); err != nil {
		v.expected("a list, as Zealot wrote it; or remove it")
		return
	}
	networks, scenarios := map[string]int{}, map[string]int{}
	for i, n := range p.Networks {
		networks[n.ID] = i
	}
	for i, s := range p.Scenarios {
		scenarios[s.Name] = i
	}

	fits := true
	for _, stage := range p.stages {
		for _, count := range stage.Draws {
			i, known := networks[count.Of]
			fits = fits && known && p.draws[i] < count.UpTo && count.UpTo <= draws[i]
			if fits {
				p.addDraws(i, count.UpTo)
			}
		}
		for _, count := range stage.Runs {
			i, known := scenarios[count.Of]
			fits = fits && known && p.runs[i] < count.UpTo && count.UpTo <= p.Scenarios[i].Runs
			if fits {
				p.addRuns(i, count.UpTo)
			}
		}
		fits = fits && stage.Tasks == len(p.Tasks)
	}
	if !fits || len(p.stages) == 0 {
		p.stages, p.Tasks = nil, p.Tasks[:1]
		clear(p.draws)
		clear(p.runs)
	}
}

// Lineage tells which experiment each task belongs to, as an extended dataset keeps the files of its earlier stages.
func (e *Experiment) Lineage() format.Lineage {
	return format.Lineage{Identity: e.identity, Stages: e.stages}
}

// Extending returns the experiment that turns the dataset in dir into that of e, and keeps all its files. It fails unless e
// differs only by more runs, scenarios or swept values. If dir has no dataset, or has that of e, there is nothing to extend, and
// it returns e as that folder would have it.
func (e *Experiment) Extending(dir string) (*Experiment, error) {
	stored, err := format.ReadSpec(disk.Dir(dir))
	if err != nil && !disk.IsAbsent(err) {
		return nil, err
	}
	if stored == nil || stored.Identity == e.identity {
		return e, nil
	}
	old, err := LoadStored(dir)
	if err != nil {
		return nil, err
	}
	r := e.request
	r.defaults = func(string) ([]string, error) { return pinsOf(dir) }
	if old.stages != nil {
		r.overrides = append(slices.Clip(r.overrides), format.StagePin(old.stages))
	}
	grown, err := r.load()
	if err != nil || grown.identity == old.identity {
		return grown, err
	}

	if least, _ := (capability.Set{capability.Extension}).LeastFormat(); least > old.Format {
		return nil, problem.New("%s has format 1, which cannot be extended; run the spec into a new folder", dir)
	}
	if reason := grown.lacks(old); reason != "" {
		return nil, problem.New("%s cannot be extended by this spec: %s. An extension only adds runs, scenarios, swept values or rows of a design; "+
			"change that back, or choose another folder", dir, reason)
	}
	r.overrides = append(slices.Clip(r.overrides), format.StagePin(append(slices.Clip(old.stages), old.lastStage())))
	return r.load()
}

// lacks says what e has changed or left out of an older experiment, or returns "".
func (e *Experiment) lacks(old *Experiment) string {
	differences := format.Differences(old.Spec, e.Spec)
	changes := slices.DeleteFunc(slices.Clone(differences), format.Difference.MayGrow)
	keys := format.Describe(changes)

	byName := map[string]*Scenario{}
	for _, s := range e.Scenarios {
		byName[s.Name] = s
	}
	for _, was := range old.Scenarios {
		switch s := byName[was.Name]; {
		case s == nil:
			return "it lacks the scenario " + was.Name + format.Describe(differences)
		case s.Runs < was.Runs:
			return "it has fewer runs of the scenario " + was.Name + format.Describe([]format.Difference{
				{Path: "runs", There: shortest(float64(was.Runs)), Here: shortest(float64(s.Runs))},
			})
		case !bytes.Equal(s.identityOfRuns(), was.identityOfRuns()):
			return "it changes the scenario " + was.Name + keys
		}
	}
	isLost := func(was Input) bool {
		isSame := func(input Input) bool { return input.Name == was.Name && input.SHA256 == was.SHA256 }
		return !format.IsDesign(was.Name) && !slices.ContainsFunc(e.inputs, isSame) // a design's rows have been compared as scenarios
	}
	if e.Format != old.Format || e.Engine != old.Engine || e.Arrow != old.Arrow || slices.ContainsFunc(old.inputs, isLost) {
		return "it changes how the dataset is made or stored" + keys
	}
	return ""
}

// identityOfRuns leaves out how many there are, and how the scenario differs from others.
func (s *Scenario) identityOfRuns() []byte {
	identity := s.identity()
	identity.Runs = 0
	identity.Varied = nil
	encoded, _ := json.Marshal(identity) // of finite numbers, texts, lists and maps
	return encoded
}

// lastStage describes the tasks that the experiment has beyond its earlier stages.
func (e *Experiment) lastStage() format.Stage {
	stage, first := format.Stage{Identity: e.identity, Tasks: len(e.Tasks)}, 1
	if len(e.stages) > 0 {
		first = e.stages[len(e.stages)-1].Tasks
	}
	reach := func(counts []format.Count, name string, upTo int) []format.Count {
		if len(counts) > 0 && counts[len(counts)-1].Of == name {
			counts = counts[:len(counts)-1]
		}
		return append(counts, format.Count{Of: name, UpTo: upTo})
	}
	for _, t := range e.Tasks[first:] {
		if t.Kind == DescribeNetwork {
			stage.Draws = reach(stage.Draws, e.Networks[t.Index].ID, t.FirstDraw+t.Draws)
		} else {
			stage.Runs = reach(stage.Runs, e.Scenarios[t.Index].Name, t.FirstRun+t.Runs)
		}
	}
	return stage
}
