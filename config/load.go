package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/charset"
	"github.com/zealot-sim/zealot/internal/problem"
)

const (
	maxSpecBytes     = 8 << 20
	maxSpecValues    = 1_000_000
	maxSpecDepth     = 32
	maxScenarios     = 100_000
	maxRuns          = 100_000_000
	maxTasks         = 1_000_000
	maxUntil         = 1e9
	maxGroups        = 1000 // also of interventions
	maxSweptBytes    = 64 << 10
	maxScenarioBytes = 160
)

var (
	experimentKeys = []string{"name", "title", "authors", "license", "engine", "arrow", "scenarios", "sweep"}
	scenarioKeys   = []string{
		"seed", "runs", "until", "window", "graph", "opinions", "rule", "q", "noise", "zealots", "initial",
		"interventions", "published", "plot_until",
	}
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
)

// Load reads the spec in a file or, if there is no such file, the preset of that name. Each setting is "path=value".
// It makes every graph, so whatever can be wrong with a spec shows here.
func Load(spec string, settings ...string) (*Experiment, error) {
	info, err := os.Stat(spec)
	if isFile := err == nil && !info.IsDir(); !isFile && slices.Contains(Presets(), spec) {
		source, _ := Preset(spec)
		return Parse(source, spec, settings...)
	} else if errors.Is(err, fs.ErrNotExist) {
		return nil, problem.New("%s: there is no such file or preset; give a spec's path, or one of %s", spec, strings.Join(Presets(), ", "))
	}
	return (&loader{file: spec}).loadFile(settings)
}

// LoadStored reads the spec.yaml of a dataset, which may come from anyone, so it may refer only to files in inputs/.
func LoadStored(dir string) (*Experiment, error) {
	return (&loader{file: filepath.Join(dir, "spec.yaml"), confined: true}).loadFile(nil)
}

// Parse is Load for a spec in memory. The file name serves for messages, relative paths and the default name.
func Parse(source []byte, file string, settings ...string) (*Experiment, error) {
	return (&loader{file: file}).load(strings.NewReader(string(source)), settings)
}

type loader struct {
	*Experiment
	file     string
	confined bool
	networks map[string]*Network
	resolved map[*value]Input
	cache    graphCache
}

func (l *loader) loadFile(settings []string) (*Experiment, error) {
	file, err := os.Open(l.file)
	if err != nil {
		return nil, problem.New("%w; check the path", err)
	}
	defer file.Close()
	return l.load(file, settings)
}

func (l *loader) load(r io.Reader, settings []string) (e *Experiment, err error) {
	defer catch(&err)
	source, err := io.ReadAll(io.LimitReader(charset.Decode(r), maxSpecBytes+1))
	if err != nil {
		return nil, problem.New("%s: %w; give a spec's path", l.file, err)
	} else if len(source) > maxSpecBytes {
		return nil, problem.New("%s: a spec may have %d MiB at most; if this is a network, name it in a spec as graph.file", l.file, maxSpecBytes>>20)
	}
	root := parse(source, "the spec", func(line int) string { return l.file + ":" + strconv.Itoa(line) })
	if root == nil {
		return nil, problem.New("%s:1: the spec is empty; `zealot init` prints one to start from", l.file)
	}
	known := slices.Concat(experimentKeys, scenarioKeys)
	root.only(known...)
	for _, s := range settings {
		root = applySetting(root, s).only(known...)
	}
	root = l.withDefaults(root)

	l.networks, l.resolved = map[string]*Network{}, map[*value]Input{}
	l.Experiment = &Experiment{
		Name: root.get("name").string(""), Engine: root.get("engine").int(0, 1, 1<<30), Arrow: root.get("arrow").bool(false),
		Title: root.get("title").string(""), License: root.get("license").string(""),
	}
	if l.Name == "" || len(l.Name) > 64 || unsafeInName.MatchString(l.Name) || l.Name[0] == '-' {
		root.get("name").expected("up to 64 letters, digits, - and _, as it names a folder and a NATS subject")
	}
	if l.Engine > engine.Version {
		root.get("engine").fail("the spec needs engine version %d, and this build has %d; upgrade Zealot", l.Engine, engine.Version)
	}
	for _, author := range root.get("authors").list() {
		l.Authors = append(l.Authors, author.string(""))
	}
	l.expand(root)
	l.planTasks(root.get("runs"))
	l.Spec = root.yaml()
	slices.SortFunc(l.inputs, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	for _, input := range l.inputs {
		l.Spec = fmt.Appendf(l.Spec, "# sha256 %s %s\n", input.SHA256, input.Name)
	}
	return l.Experiment, nil
}

// withDefaults writes the defaults into the spec, so that a stored spec keeps its meaning whatever they become.
func (l *loader) withDefaults(root *value) *value {
	name := strings.TrimSuffix(filepath.Base(l.file), filepath.Ext(l.file))
	name = cmp.Or(strings.Trim(unsafeInName.ReplaceAllString(name, "-"), "-"), "experiment")
	for _, d := range [][3]string{
		{"name", "!!str", name[:min(len(name), 64)]}, {"engine", "!!int", strconv.Itoa(engine.Version)}, {"seed", "!!int", "1"},
		{"runs", "!!int", "100"}, {"until", "!!int", "200"}, {"initial", "!!str", "random"},
	} {
		if root.get(d[0]) == nil {
			root = root.with(d[:1], &value{name: d[0], tag: d[1], text: d[2], place: root.place}, root)
		}
	}
	return root
}
