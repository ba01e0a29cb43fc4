package config

import (
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// everyKey uses each key that goes into an identity, with mappings in an order that the stored spec does not keep.
const everyKey = village + `
format_version: 2
engine: 1
arrow: true
opinions: 3
noise: 0.1
published: {error_pct: 1, sd_pct: 2}
plot_until: 5
zealots: [{opinion: 0, share: 0.2, stubbornness: 0.5, where: {side: l, label: [Ann, Bo]}}, {opinion: 1, nodes: [007]}]
initial: {attribute: side, values: {r: 1, l: 2}}
interventions: [{at: 9, target: 0.6, max: 1, backfire: 0.1, place: highest_degree}, {at: 2, count: 1, mode: add}]
scenarios: [{name: a}, {name: b, rule: q_voter, q: 3, initial: {n1: 2}}, {name: c, initial: {opinion: 1}}]
sweep: {window: [[1, 2]], seed: [1, 2]}
`

// If this fails, every dataset of format 2 would be taken for another experiment's.
func TestAnIdentityNeverChanges(t *testing.T) {
	id := testkit.Must(parseIn(t, everyKey)).Networks[0].ID
	const reading = `={format: edge list, edges: {separator: ",", skip: 1, source: 1, target: 2},
  nodes: {separator: ",", skip: 1, names: [id, label, side], id: 1}}`
	const want = "b03884629ab66faa1e0823c946673c5f08c26834b2c788379a667efd27648184"
	if got := testkit.Must(parseIn(t, everyKey, "readings."+id+reading)).Identity(); got != want {
		t.Errorf("the identity is %s", got)
	}
}

func TestAnIdentityIsWhatDecidesTheRows(t *testing.T) {
	base := testkit.Must(parseIn(t, everyKey))
	for override, same := range map[string]bool{
		"title=Other": true, "authors=[Our lab]": true, "license=MIT": true, "name=other": true,
		"scenarios.0.rule=voter": true, "runs=1e2": true, "zealots.0.place=random": true, "interventions.1.backfire=0": true,
		"runs=101": false, "until=300": false, "noise=0.2": false, "zealots.0.share=0.3": false, "zealots.1.nodes=[5]": false,
		"zealots.0.where.label=Ann": false, "interventions.0.max=0": false, "scenarios.0.name=z": false, "scenarios.1.q=4": false,
		"graph.direction=follows": false, "plot_until=6": false, "format_version=1": false,
	} {
		if e := testkit.Must(parseIn(t, everyKey, override)); (e.Identity() == base.Identity()) != same {
			t.Errorf("%s should keep the identity: %t", override, same)
		}
	}
	if stored := testkit.Must(LoadStored(store(t, base))); stored.Identity() != base.Identity() {
		t.Errorf("the stored spec has another identity:\n%s", base.Spec)
	}
}

func TestANewDefaultChangesNoIdentity(t *testing.T) {
	before := testkit.Must(parseIn(t, complete))
	defer func(defaults []string) { storedDefaults = defaults }(storedDefaults)
	storedDefaults = append(slices.Clone(storedDefaults), "noise=0")
	if after := testkit.Must(parseIn(t, complete)); after.Identity() != before.Identity() || after.Digest() == before.Digest() {
		t.Errorf("the identity follows the stored spec:\n%s", after.Spec)
	}
}

func TestDefaultsYieldToTheSpec(t *testing.T) {
	for spec, want := range map[string]int{complete: 1, complete + "format_version: 2": 2} {
		if e := testkit.Must(testkit.Must(parseIn(t, spec)).WithDefaults("format_version=1")); e.Format != want {
			t.Errorf("%q gets format %d", spec, e.Format)
		}
	}
}
