// Package reference gives tests the small models in testdata/reference, whose Markov chains were solved independently.
package reference

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// Case is a model with its exact results.
type Case struct {
	Model Model
	Exact Results
}

// Model is a network, and the keys of a spec besides its graph.
type Model struct {
	N          int
	Directed   bool
	Edges      [][]any
	Contacts   [][]any // in place of those
	Attributes map[string][]float64
	Spec       map[string]any
}

// Results holds at equilibrium, apart from the maps, whose keys are times after a start from opinion 0. What a case lacks is zero.
type Results struct {
	Mean, Variance float64
	Distribution   []float64
	NodeMeans      []float64          `json:"node_means"`
	MeanAt         map[string]float64 `json:"mean_at"`
	SDAt           map[string]float64 `json:"sd_at"`
	Stderr         map[string]float64 // of MeanAt, where that comes from a textbook loop
	EventsPerTime  float64            `json:"events_per_time"`

	ActiveLinks            float64            `json:"active_links"`
	ActiveLinksAt          map[string]float64 `json:"active_links_at"`
	AbsM                   float64            `json:"abs_m"`
	Susceptibility, Binder float64

	MeanTime float64 `json:"mean_time"`
	WonBy1   float64 `json:"won_by_1"`
}

// Cases returns the cases of dynamics.json and exact.json by their names.
func Cases() map[string]Case {
	var cases map[string]Case
	testkit.ReadJSON(testkit.Data("reference/dynamics.json"), &cases)
	maps.Copy(cases, exactCases())
	return cases
}

// MemoryCases returns those of memory.json, whose formulas have the later variables. They have only MeanAt.
func MemoryCases() (cases map[string]Case) {
	testkit.ReadJSON(testkit.Data("reference/memory.json"), &cases)
	return cases
}

// ContactCases returns those of contacts.json. They have MeanAt and SDAt.
func ContactCases() (cases map[string]Case) {
	testkit.ReadJSON(testkit.Data("reference/contacts.json"), &cases)
	return cases
}

// Answer is a case of answers.json. It has only some of the results.
type Answer struct {
	Model `json:"model"`
	Exact struct {
		MeanField map[string]map[string]float64 `json:"mean_field"` // by the time, and then by the measure
		Pair      map[string]map[string]float64
		Followers map[string]float64 // by the node
		Variance  float64
		Greedy    []struct {
			Link     [2]int32
			Variance float64
		}
	}
}

// Answers returns the cases of answers.json.
func Answers() (cases map[string]Answer) {
	testkit.ReadJSON(testkit.Data("reference/answers.json"), &cases)
	return cases
}

// exactCases reads exact.json, which has the keys of the spec beside those of the network.
func exactCases() map[string]Case {
	path := testkit.Data("reference/exact.json")
	var cases map[string]Case
	testkit.ReadJSON(path, &cases)
	var rest map[string]struct {
		Model map[string]any
		Exact struct {
			MeanAt map[string]float64 `json:"mean_from_all_zero"`
		}
	}
	testkit.ReadJSON(path, &rest)

	for name, c := range cases {
		spec := rest[name].Model
		if counts, ok := spec["zealot_counts"].([]any); ok {
			spec["zealots"] = []map[string]any{{"opinion": 0, "count": counts[0]}, {"opinion": 1, "count": counts[1]}}
		}
		for _, key := range []string{"n", "edges", "directed", "zealot_counts"} {
			delete(spec, key)
		}
		c.Model.Spec = spec
		c.Exact.MeanAt = rest[name].Exact.MeanAt
		cases[name] = c
	}
	return cases
}

// ContinuousCase is a model of continuous opinions with its results.
type ContinuousCase struct {
	Model `json:"model"`
	Exact struct {
		At, Stderr map[string]map[string]float64 // by the time, and then by the measure
		End        map[string]float64            // nil unless the rule is linear
		NodeMeans  []float64                     `json:"node_means"`
		Last       []float64                     // at t = 8, where nothing is random
	}
}

// ContinuousCases returns those of continuous.json.
func ContinuousCases() (cases map[string]ContinuousCase) {
	testkit.ReadJSON(testkit.Data("reference/continuous.json"), &cases)
	return cases
}

// Experiment returns that of the case's model.
func (c Case) Experiment(t testing.TB, overrides ...string) *config.Experiment {
	t.Helper()
	return c.Model.Experiment(t, overrides...)
}

// Experiment writes the network as a user's files would hold it, and reads a spec that names them.
func (m Model) Experiment(t testing.TB, overrides ...string) *config.Experiment {
	t.Helper()
	dir, edges := t.TempDir(), ""
	for _, edge := range slices.Concat(m.Edges, m.Contacts) {
		edges += fmt.Sprintln(edge...)
	}
	graph := map[string]any{"file": testkit.Write(dir, "edges.txt", edges), "direction": "undirected"}
	if m.Directed {
		graph["direction"] = "influences"
	}
	if m.Contacts != nil {
		graph["columns"] = map[int]map[string]int{3: {"time": 1}, 4: {"time": 1, "end": 2}}[len(m.Contacts[0])]
	}
	if len(m.Attributes) > 0 {
		graph["nodes"] = testkit.Write(dir, "nodes.csv", m.nodeTable())
	}

	spec := map[string]any{"graph": graph, "initial": map[string]int{"opinion": 0}}
	maps.Copy(spec, m.Spec)
	e, err := config.Parse(testkit.Must(json.Marshal(spec)), "study.yaml", overrides...)
	testkit.Check(t, err)
	return e
}

func (m Model) nodeTable() string {
	names := slices.Sorted(maps.Keys(m.Attributes))
	table := "id," + strings.Join(names, ",")
	for node := range m.N {
		table += fmt.Sprint("\n", node)
		for _, name := range names {
			table += fmt.Sprintf(",%g", m.Attributes[name][node])
		}
	}
	return table + "\n"
}

// Time reads a key of the maps in Results.
func Time(key string) float64 { return testkit.Must(strconv.ParseFloat(key, 64)) }

// Posterior is the case posterior of answers.json. Its observations are at the times 0, 1, 2 and so on.
type Posterior struct {
	Model    Model
	Priors   map[string][2]float64
	Error    float64
	Observed []float64

	LogEvidence float64
	Exact       map[string]struct{ Mean, SD float64 } // by the path
}

// PosteriorCase reads it.
func PosteriorCase() (p Posterior) {
	var file struct {
		Posterior struct {
			Model json.RawMessage
			Exact map[string]json.RawMessage
		}
	}
	testkit.ReadJSON(testkit.Data("reference/answers.json"), &file)
	model, exact := file.Posterior.Model, file.Posterior.Exact
	testkit.Must(0, errors.Join(json.Unmarshal(model, &p), json.Unmarshal(model, &p.Model), json.Unmarshal(exact["log_evidence"], &p.LogEvidence)))
	delete(exact, "log_evidence")
	testkit.Must(0, json.Unmarshal(testkit.Must(json.Marshal(exact)), &p.Exact))
	return p
}
