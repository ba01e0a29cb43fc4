package dataset

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/scenario"
	"github.com/zealot-sim/zealot/internal/table"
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
	if _, err := d.Files(table.Scenarios.Name, ""); err != nil {
		return nil, err
	}
	var all []Scenario
	c := d.cursor(table.Scenarios, "", anyTask)
	defer c.close()
	for ; c.ok(); c.row++ {
		col, i := c.Columns, c.row
		s := Scenario{
			Name: col[0].Text[i], Graph: col[1].Text[i], N: int(col[2].I32[i]), Z0: int(col[3].I32[i]), Z1: int(col[4].I32[i]),
			Phi: col[5].F64[i], Runs: int(col[6].I32[i]), Until: col[7].F64[i], Window: [2]float64{col[8].F64[i], col[9].F64[i]},
		}
		parameters := []byte(col[10].Text[i])
		if errors.Join(json.Unmarshal(parameters, &s.Swept), json.Unmarshal(parameters, &struct{ About *config.About }{&s.About})) != nil {
			return nil, fmt.Errorf("%s: the parameters of scenario %q are damaged; %s", d.source, s.Name, d.Remedy())
		}
		delete(s.Swept, "about")
		all = append(all, s)
	}
	if c.err != nil || len(names) == 0 {
		return all, c.err
	}
	return scenario.Choose(d.source, all, names, func(s Scenario) (string, string) { return s.Name, s.About.Base })
}

// Names returns the names of a scenario's nodes, added ones included.
func (d *Dataset) Names(s Scenario) (names []string, err error) {
	c := d.cursor(table.Nodes, s.Graph, anyTask)
	defer c.close()
	for ; c.ok(); c.row = c.Len() {
		names = append(names, c.Column("name").Text...)
	}
	for c.err == nil && len(names) < min(s.N, graph.MaxNodes) {
		names = append(names, fmt.Sprint(len(names)))
	}
	return names, c.err
}
