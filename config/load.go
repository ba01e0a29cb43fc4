package config

import (
	"bytes"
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
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/charset"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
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
	maxParameters    = 1000
	maxSweptBytes    = 64 << 10
	maxScenarioBytes = 160
)

var (
	experimentKeys = []string{
		"name", "title", "authors", "license", "format_version", "engine", "arrow", "scenarios", "sweep", "readings", "extends",
		"design", "paired",
	}
	scenarioKeys = []string{
		"seed", "runs", "until", "window", "graph", "opinions", "rule", "q", "noise", "zealots", "initial",
		"interventions", "published", "plot_until", "ties", "update", "activity", "rate", "parameters", "limit", "record", "rewiring",
		"range", "epsilon", "mu", "mutual", "anchor", "move", "tolerance", "contacts",
	}
	specKeys = slices.Concat(experimentKeys, scenarioKeys)

	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
)

// Load reads the spec in a file or, if there is no such file, the preset of that name. Each override is "path=value".
// It makes every graph, so whatever can be wrong with a spec shows here.
func Load(spec string, overrides ...string) (*Experiment, error) {
	return request{file: spec, overrides: overrides}.loadFileOrPreset()
}

// LoadFor is Load for a spec that is to be run into a folder, which may follow from the experiment's name. If that
// folder has a dataset, the experiment keeps its format, its engine and its way of reading the network files, unless the
// spec names others.
func LoadFor(folder func(name string) string, spec string, overrides ...string) (*Experiment, error) {
	pins := func(name string) ([]string, error) { return pinsOf(folder(name)) }
	return request{file: spec, overrides: overrides, defaults: pins}.loadFileOrPreset()
}

func pinsOf(dir string) ([]string, error) {
	state, err := format.StateOf(disk.Dir(dir))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return state.Pins(), nil
}

// LoadStored reads the spec.yaml of a dataset, which may come from anyone, so it may refer only to files in inputs/.
func LoadStored(dir string) (*Experiment, error) {
	return request{file: filepath.Join(dir, format.SpecFile), stored: true}.loadFile()
}

// Parse is Load for a spec in memory. The file name serves for messages, relative paths and the default name.
func Parse(source []byte, file string, overrides ...string) (*Experiment, error) {
	return request{file: file, overrides: overrides}.loadFrom(bytes.NewReader(source))
}

// request is all that an experiment is made from.
type request struct {
	file      string
	source    []byte
	stored    bool // it is a dataset's own spec
	overrides []string
	defaults  func(name string) ([]string, error) // may be nil
}

func (r request) loadFileOrPreset() (*Experiment, error) {
	info, err := os.Stat(r.file)
	isFile := err == nil && !info.IsDir()
	if preset, unknown := Preset(r.file); unknown == nil && !isFile {
		return r.loadFrom(bytes.NewReader(preset))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, problem.New("%s: there is no such file or preset; give a spec's path, or one of %s", r.file, strings.Join(Presets(), ", "))
	}
	return r.loadFile()
}

func (r request) loadFile() (*Experiment, error) {
	file, err := os.Open(r.file)
	if err != nil {
		return nil, problem.New("%w; check the path", err)
	}
	defer file.Close()
	return r.loadFrom(file)
}

func (r request) loadFrom(in io.Reader) (*Experiment, error) {
	source, err := io.ReadAll(io.LimitReader(charset.Decode(in), maxSpecBytes+1))
	if err != nil {
		return nil, problem.New("%s: %w; give a spec's path", r.file, err)
	}
	if len(source) > maxSpecBytes {
		return nil, problem.New("%s: a spec may have %d MiB at most; if this is a network, name it in a spec as graph.file",
			r.file, maxSpecBytes>>20)
	}
	r.source = source
	return r.load()
}

// load is the one place where the YAML is read. What it returns holds typed values only.
func (r request) load() (*Experiment, error) {
	root, err := r.parse()
	if err != nil {
		return nil, err
	}
	root, err = r.complete(root)
	if err != nil {
		return nil, err
	}
	l, err := newLoader(r, root)
	if err != nil {
		return nil, err
	}

	for _, step := range []func(root *value) error{l.expand, l.splitIntoTasks, l.resolve} {
		if err := step(root); err != nil {
			return nil, err
		}
	}
	return l.Experiment, nil
}

// parse returns the spec with its overrides in place.
func (r request) parse() (*value, error) {
	origin := newOrigin(r.file + ":1")
	root, err := parse(r.source, "the spec", func(line int) *value { return origin.at(r.file + ":" + strconv.Itoa(line)) })
	if err != nil {
		return nil, err
	}
	if root == nil {
		return nil, origin.errorf("the spec is empty; `zealot init` prints one to start from")
	}

	root.only(specKeys...)
	for _, override := range r.overrides {
		root, err = applyOverride(root, override)
		if err != nil {
			return nil, err
		}
		root.only(specKeys...)
	}
	return root, root.err()
}

// complete fills in the keys that a spec leaves open: by its file, by the folder that it is run into, and by this release.
func (r request) complete(root *value) (*value, error) {
	byFile := []string{"name=" + strconv.Quote(defaultName(r.file))}
	if r.stored {
		byFile = append(byFile, "format_version=1") // which does not name itself
	}
	root, err := withDefaults(root, byFile...)
	if err != nil {
		return nil, err
	}

	if r.defaults != nil {
		root, err = r.withFolderDefaults(root)
		if err != nil {
			return nil, err
		}
	}

	version := root.get("format_version").int(format.Newest().Version, 1, 1<<30)
	versions := format.VersionPins(version, format.NewestEngine(version, engine.Version))
	hasUntil := root.get("until") != nil
	root, err = withDefaults(root, slices.Concat(versions, storedDefaults)...)
	if err != nil {
		return nil, err
	}
	root.get("until").isDefault = !hasUntil
	root.only(specKeys...)
	return root, root.err()
}

func (r request) withFolderDefaults(root *value) (*value, error) {
	name := checkName(root.get("name"))
	if err := root.err(); err != nil {
		return nil, err
	}
	defaults, err := r.defaults(name)
	if err != nil {
		return nil, err
	}
	return withDefaults(root, defaults...)
}

func defaultName(file string) string {
	name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	name = cmp.Or(strings.Trim(unsafeInName.ReplaceAllString(name, "-"), "-"), "experiment")
	return name[:min(len(name), 64)]
}

func checkName(v *value) string {
	name := v.string("")
	if name == "" || len(name) > 64 || unsafeInName.MatchString(name) || name[0] == '-' {
		v.expected("up to 64 letters, digits, - and _, as it names a folder and a NATS subject")
	}
	return name
}

// loader makes an experiment of a parsed spec.
type loader struct {
	*Experiment
	format    *format.Format
	readings  *value // how the network files were read before, by their graphs' ids; may be nil
	networks  map[string]*Network
	resolved  map[*value]Input
	cache     *graphCache
	engineKey *value
	effects   effects
	design    *design // nil if there is none
	paired    bool
}

func newLoader(r request, root *value) (*loader, error) {
	e := &Experiment{
		Name:    checkName(root.get("name")),
		Format:  root.get("format_version").int(0, 1, 1<<30),
		Engine:  root.get("engine").int(0, 1, 1<<30),
		Arrow:   root.get("arrow").bool(false),
		Title:   root.get("title").string(""),
		License: root.get("license").string(""),
		request: r,
	}
	for _, author := range root.get("authors").list() {
		e.Authors = append(e.Authors, author.string(""))
	}
	if !slices.Contains(engine.Versions(), e.Engine) {
		return nil, root.get("engine").errorf("the spec needs engine version %d, and this build has up to %d; upgrade Zealot", e.Engine, engine.Version)
	}
	f, err := format.Find(e.Format)
	if err != nil {
		return nil, root.get("format_version").errorf("%v", err)
	}
	if newest := format.NewestEngine(e.Format, e.Engine); e.Engine > newest {
		return nil, root.get("engine").errorf("format %d holds the runs of engine %d only; remove one of the keys format_version and engine",
			e.Format, newest)
	}
	readings := root.get("readings")
	if readings != nil && readings.tag != "!!map" {
		readings.expected("a mapping, as Zealot wrote it; or remove it")
	}
	l := &loader{
		Experiment: e, format: f, readings: readings, engineKey: root.get("engine"),
		networks: map[string]*Network{}, resolved: map[*value]Input{}, cache: new(graphCache),
		paired: root.get("paired").bool(false),
	}
	if l.paired {
		l.needRoom(root.get("paired"), capability.Paired)
	}
	return l, root.err()
}
