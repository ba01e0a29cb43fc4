package dataset

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// Scenario is a row of the table scenarios.
type Scenario struct {
	Name, Graph     string
	N, Z0, Z1, Runs int
	Phi, Until      float64 // Phi is NaN where the theorem does not hold
	Window          [2]float64
	About           config.About
	Swept           map[string]any // by path, as encoding/json reads them
}

// Scenarios returns the scenarios in the spec's order; with names, only those. The name from before a sweep stands for
// all of its combinations.
func (d *Dataset) Scenarios(names ...string) ([]Scenario, error) {
	if _, err := d.Files(table.Scenarios, ""); err != nil {
		return nil, err
	}
	var all []Scenario
	c := cursor.WithView(d.cursor(table.Scenarios, "", anyTask), table.ScenariosOf)
	defer cursor.Close(c.Cursor)
	for ; c.OK(); c.Row++ {
		s, err := d.scenarioAt(&c.Rows, c.Row)
		if err != nil {
			return nil, fmt.Errorf("%s: the parameters of scenario %q are damaged; %s", d.source, s.Name, d.Remedy())
		}
		all = append(all, s)
	}
	if c.Err() != nil || len(names) == 0 {
		return all, c.Err()
	}
	return scenario.Choose(d.source, all, names, func(s Scenario) (string, string) { return s.Name, s.About.Base })
}

func (d *Dataset) scenarioAt(rows *table.ScenarioRows, i int) (Scenario, error) {
	s := Scenario{
		Name: rows.Scenario[i], Graph: rows.Graph[i],
		N: int(rows.N[i]), Z0: int(rows.Z0[i]), Z1: int(rows.Z1[i]), Phi: rows.Phi[i],
		Runs: int(rows.Runs[i]), Until: rows.Until[i], Window: [2]float64{rows.WindowStart[i], rows.WindowEnd[i]},
	}
	parameters := []byte(rows.Parameters[i])
	if err := json.Unmarshal(parameters, &s.Swept); err != nil {
		return s, err
	}
	delete(s.Swept, "about")
	err := json.Unmarshal(parameters, &struct{ About *config.About }{&s.About})
	if d.format.NotesAreCodes() {
		s.About.Note = theory.Obstacle(s.About.Note).String()
	}
	return s, err
}

// Names returns the names of a scenario's nodes, added ones included.
func (d *Dataset) Names(s Scenario) (names []string, err error) {
	c := d.cursor(table.Nodes, s.Graph, anyTask)
	defer cursor.Close(c)
	for ; c.OK(); c.Row = c.Len() {
		nodes := table.NodesOf(c.Batch)
		if later := slices.Index(nodes.Draw, 1); later >= 0 { // every draw has the same names
			names = append(names, nodes.Name[:later]...)
			break
		}
		names = append(names, nodes.Name...)
	}
	members := graph.Complete(len(names)).WithLabels(names, nil)
	for c.Err() == nil && len(names) < min(s.N, graph.MaxNodes) {
		names = append(names, members.Name(len(names)))
	}
	return names, c.Err()
}

// Spec returns a scenario as the dataset's spec has it.
func (d *Dataset) Spec(s Scenario) (*config.Scenario, error) {
	if err := d.sources(); err != nil {
		return nil, err
	}
	e, err := d.Experiment()
	if err != nil {
		return nil, err
	}
	for _, spec := range e.Scenarios {
		if spec.Name == s.Name && spec.N == s.N {
			return spec, nil
		}
	}
	return nil, fmt.Errorf("%s: the spec has no scenario like %s; check the dataset with `zealot verify`", d.source, s.Name)
}
