package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// measureCalibration finds the posterior of the reference.
func measureCalibration() {
	var reference struct {
		Posterior struct {
			Model struct {
				Edges    [][2]int
				Spec     map[string]any
				Priors   map[string][2]float64
				Error    float64
				Observed []float64
			}
		}
	}
	must(0, json.Unmarshal(must(os.ReadFile("testdata/reference/answers.json")), &reference))
	c := reference.Posterior.Model

	edges, observed := "source,target\n", "t,share\n"
	for _, edge := range c.Edges {
		edges += fmt.Sprintf("%d,%d\n", edge[0], edge[1])
	}
	for t, share := range c.Observed {
		observed += fmt.Sprintf("%d,%g\n", t, share)
	}
	write := func(name, content string) string {
		path := filepath.Join(scratch, name)
		must(0, os.WriteFile(path, []byte(content), 0o600))
		return path
	}
	c.Spec["graph"], c.Spec["initial"] = map[string]any{"file": write("posterior.csv", edges)}, map[string]any{"opinion": 0}

	command := []string{
		"calibrate", write("posterior.yaml", string(must(json.Marshal(c.Spec)))),
		"--observed", write("observed.csv", observed), "--error", fmt.Sprint(c.Error),
	}
	for _, path := range []string{"parameters.bias", "noise"} {
		command = append(command, "--prior", fmt.Sprintf("%s=%g:%g", path, c.Priors[path][0], c.Priors[path][1]))
	}
	m := alternate(func() cost { return start(*zealot, command...).wait() })
	show("the posterior of the reference", m[0])
	judge("its CPU seconds", m[0].cpu, "<=", 30)
}
