package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

var promise = flag.Bool("promise", false, "add what is new to testdata/promises.txt")

func TestPromisesAreKeptAndNoneIsMadeUnawares(t *testing.T) {
	t.Parallel()
	file := filepath.Join(testkit.Root(), "testdata", "promises.txt")
	promised := strings.Split(strings.TrimSpace(testkit.Read(file)), "\n")

	dir, subjects := observeSubjects(t)
	numbers, _ := simulate(t, "{runs: 1, until: 1, graph: {model: complete, n: 9}, opinions: continuous}")
	current := slices.Concat(
		listGoNames(publicPackages(), promised), listCommands(), listSpecKeys(t), subjects, listRoutes(t, dir),
		listColumns(t, dir), listColumns(t, numbers),
	)
	if *promise {
		promised = slices.Compact(slices.Sorted(slices.Values(append(promised, current...))))
		testkit.Check(t, os.WriteFile(file, []byte(strings.Join(promised, "\n")+"\n"), 0o600))
	}
	for _, line := range missingFrom(current, promised) {
		t.Errorf("a promise is broken: %s", line)
	}
	for _, line := range missingFrom(promised, current) {
		t.Errorf("new, and a promise once released: %s; hide it, or run this test with -promise", line)
	}
}

func missingFrom(have, want []string) []string {
	return slices.DeleteFunc(slices.Clone(want), func(line string) bool { return slices.Contains(have, line) })
}

func listCommands() (lines []string) {
	for _, cmd := range rootCommand().Commands() {
		lines = append(lines, "command "+cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, "command "+cmd.Name()+" --"+f.Name)
			if f.Shorthand != "" {
				lines = append(lines, "command "+cmd.Name()+" -"+f.Shorthand)
			}
		})
	}
	return lines
}

func listColumns(t *testing.T, dir string) (lines []string) {
	for _, r := range rowsOf(t, "query", dir, "from duckdb_columns") {
		lines = append(lines, fmt.Sprint("column ", r["table_name"], ".", r["column_name"], " ", r["data_type"]))
	}
	return lines
}

// specProbes each have one unknown key or word, to which config answers with all that it takes in that place.
var specProbes = map[string]string{
	"top":                    "{probe: 1}",
	"scenarios":              "{scenarios: [{probe: 1}]}",
	"graph.model":            "{graph: {model: probe}}",
	"graph.complete":         "{graph: {model: complete, probe: 1}}",
	"graph.erdos_renyi":      "{graph: {model: erdos_renyi, probe: 1}}",
	"graph.watts_strogatz":   "{graph: {model: watts_strogatz, probe: 1}}",
	"graph.barabasi_albert":  "{graph: {model: barabasi_albert, probe: 1}}",
	"graph.random_regular":   "{graph: {model: random_regular, probe: 1}}",
	"graph.power_law":        "{graph: {model: power_law, probe: 1}}",
	"record":                 "{graph: {model: complete, n: 9}, record: {probe: 1}}",
	"graph.lattice":          "{graph: {model: lattice, probe: 1}}",
	"graph.stochastic_block": "{graph: {model: stochastic_block, probe: 1}}",
	"graph.file":             "{graph: {file: x, probe: 1}}",
	"graph.direction":        "{graph: {file: x, direction: probe}}",
	"graph.format":           "{graph: {file: x, format: probe}}",
	"graph.repeats":          "{graph: {file: x, repeats: probe}}",
	"graph.separator":        "{graph: {file: x, separator: probe}}",
	"graph.columns":          "{graph: {file: x, columns: {probe: 1}}}",
	"graph.component":        "{graph: {file: x, component: probe}}",
	"rule":                   "{graph: {model: complete, n: 9}, rule: probe}",
	"ties":                   "{graph: {model: complete, n: 9}, ties: probe}",
	"update":                 "{graph: {model: complete, n: 9}, update: probe}",
	"activity":               "{graph: {model: complete, n: 9}, activity: {probe: 1}}",
	"graph.attributes.by":    "{graph: {model: complete, n: 9, attributes: {x: {probe: 1}}}}",
	"design":                 "{design: {probe: 1}}",
	"design.separator":       "{design: {file: x, separator: probe}}",
	"sweep.range":            "{sweep: {seed: {probe: 1}}}",
	"zealots.place.by":       "{graph: {model: complete, n: 9}, zealots: [{opinion: 1, count: 1, place: {probe: 1}}]}",
	"zealots":                "{graph: {model: complete, n: 9}, zealots: [{probe: 1}]}",
	"zealots.place":          "{graph: {model: complete, n: 9}, zealots: [{opinion: 1, count: 1, place: probe}]}",
	"initial":                "{graph: {model: complete, n: 9}, initial: {probe: 1}}",
	"interventions":          "{graph: {model: complete, n: 9}, interventions: [{probe: 1}]}",
	"interventions.mode":     "{graph: {model: complete, n: 9}, interventions: [{at: 1, count: 1, mode: probe}]}",
	"continuous.rule":        "{graph: {model: complete, n: 9}, opinions: continuous, rule: probe}",
	"continuous.update":      "{graph: {model: complete, n: 9}, opinions: continuous, update: probe}",
	"epsilon":                "{graph: {model: complete, n: 9}, opinions: continuous, epsilon: {probe: 1}}",
	"anchor":                 "{graph: {model: complete, n: 9}, opinions: continuous, rule: friedkin_johnsen, anchor: {probe: 1}}",
	"contacts":               "{graph: {file: x}, contacts: {probe: 1}}",
	"contacts.order":         "{graph: {file: 'preset:office.csv'}, contacts: {order: probe}}",
	"published":              "{graph: {model: complete, n: 9}, published: {probe: 1}}",
}

func listSpecKeys(t *testing.T) (lines []string) {
	choices := regexp.MustCompile(`"probe".*(?:The keys are|Use one of) (.*)`)
	for place, spec := range specProbes {
		_, err := config.Parse([]byte(spec), "study.yaml")
		m := choices.FindStringSubmatch(fmt.Sprint(err))
		if m == nil {
			t.Fatalf("%s gives no list of choices: %v", spec, err)
		}
		for choice := range strings.SplitSeq(m[1], ", ") {
			lines = append(lines, "spec "+place+" "+choice)
		}
	}
	return lines
}

// observeSubjects runs an experiment that writes every table, and describes what its consumers can see.
func observeSubjects(t *testing.T) (dir string, lines []string) {
	const spec = `{name: NAME, runs: 1, until: 9, graph: {model: lattice, rows: 3, columns: 3}, zealots: [{opinion: 0, count: 2}],
  interventions: [{at: 1, count: 2}], published: {error_pct: 1, sd_pct: 1}}`
	url := startBroker(t)
	nc := testkit.Must(nats.Connect(url))
	defer nc.Close()
	live := testkit.Must(nc.SubscribeSync("zealot.NAME.live.>"))
	testkit.Check(t, nc.Flush())
	dir, _ = simulate(t, spec, "--nats", url, "--retain")

	address := regexp.MustCompile(`\.\d+\.\d+\.\w+\.\d+$`)
	pattern := func(subject string) string { return address.ReplaceAllString(subject, ".INDEX.TASK.ATTEMPT.PART") }
	for {
		m := testkit.Must(live.NextMsg(testkit.Patience))
		lines = append(lines, "subject "+pattern(m.Subject))
		for header := range m.Header {
			if strings.HasPrefix(header, "Zealot-") {
				lines = append(lines, "subject header "+header)
			}
		}
		if strings.HasSuffix(m.Subject, ".end") {
			lines = append(lines, jsonKeys("subject "+m.Subject+" ", string(m.Data))...)
			break
		}
	}
	retained := testkit.Must(wire.JetStream(nc).Stream(t.Context(), "ZEALOT_FRAMES_NAME"))
	for sequence := range retained.CachedInfo().State.LastSeq {
		m := testkit.Must(retained.GetMsg(t.Context(), sequence+1))
		lines = append(lines, "subject "+pattern(m.Subject)+" in ZEALOT_FRAMES_NAME")
	}
	return dir, lines
}

// jsonKeys lists the paths of the keys in a JSON text, each after the prefix.
func jsonKeys(prefix, text string) (lines []string) {
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, item := range value {
				lines = append(lines, prefix+path+key)
				walk(path+key+".", item)
			}
		case []any:
			for _, item := range value {
				walk(path, item)
			}
		}
	}
	var value any
	testkit.Must(0, json.Unmarshal([]byte(text), &value))
	walk("", value)
	return lines
}

// listRoutes asks real servers for each route that the source registers, and lists those that answer, with their keys.
func listRoutes(t *testing.T, dir string) (lines []string) {
	page, broker, runner, sink := freeAddress(), freeAddress(), freeAddress(), freeAddress()
	url := freeAddress()
	start(t, "watch", dir, "--web", page).says("Watching")
	start(t, "broker", "--listen", url, "--store", t.TempDir(), "--metrics", broker).says("listening")
	start(t, "runner", "--nats", url, "--metrics", runner).says("connected").says("started")
	start(t, "sink", "--nats", url, "--metrics", sink, "-o", t.TempDir()).says("connected").says("started")

	metric := regexp.MustCompile(`(?m)^zealot_\w+`)
	for server, address := range map[string]string{"watch": page, "broker": broker, "runner": runner, "sink": sink} {
		for _, route := range registeredRoutes() {
			status, body := get("http://"+address+route+"?scenario=0&run=0&t=9", "")
			if status != http.StatusOK {
				continue
			}
			line := "route " + server + " " + route
			lines = append(lines, line)
			for _, name := range metric.FindAllString(body, -1) {
				lines = append(lines, line+" "+name)
			}
			if json.Valid([]byte(body)) {
				lines = append(lines, jsonKeys(line+" ", body)...)
			}
		}
	}
	return lines
}

func registeredRoutes() (routes []string) {
	registration := regexp.MustCompile(`"GET (/[^"]*)"`)
	for _, file := range testkit.GoFiles() {
		for _, m := range registration.FindAllStringSubmatch(testkit.Read(file), -1) {
			routes = append(routes, m[1])
		}
	}
	return routes
}
