package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"regexp"
	"sync/atomic"

	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// The comments with which a stored spec ends.
const (
	InputComment    = "# sha256 "   // then the digest and the name of an input
	IdentityComment = "# identity " // on the last line, from format 2 on
)

var (
	inputLine    = regexp.MustCompile(`(?m)^` + InputComment + `([0-9a-f]{64}) (.*?)\r?$`)
	identityLine = regexp.MustCompile(`(?m)^` + IdentityComment + `([0-9a-f]{64})\r?$`)
)

// Spec is what a stored spec tells without its graphs being made. Nothing in it may be changed.
type Spec struct {
	Name, Title, License string
	Authors              []string
	Format               int            `yaml:"format_version"`
	Engine               int            `yaml:"engine"`
	Readings             map[string]any `yaml:"readings"`
	Extends              []Stage        `yaml:"extends"`

	Identity string `yaml:"-"`
	Source   []byte `yaml:"-"`

	document *yaml.Node        // nil if it is no YAML
	inputs   map[string]string // the digest of each, by its name
}

// lastSpec saves the parsing for a viewer, which asks for the same spec again for every gap that it fills.
var lastSpec atomic.Pointer[Spec]

// ParseSpec is the one reader of a stored spec's text. Of a damaged one it gives what it can.
func ParseSpec(source []byte) *Spec {
	if last := lastSpec.Load(); last != nil && bytes.Equal(last.Source, source) {
		return last
	}

	spec := &Spec{Format: One.Version, Identity: disk.Sum(source), Source: source, inputs: map[string]string{}}
	var document yaml.Node
	if yaml.Unmarshal(source, &document) == nil {
		spec.document = &document
		_ = document.Decode(spec) // the keys that it can read are set all the same
	}
	if m := identityLine.FindSubmatch(source); m != nil && spec.Format > One.Version {
		spec.Identity = string(m[1])
	}
	for _, m := range inputLine.FindAllSubmatch(source, -1) {
		spec.inputs[string(m[2])] = string(m[1])
	}

	lastSpec.Store(spec)
	return spec
}

// ReadSpec reads a dataset's spec.
func ReadSpec(fsys fs.FS) (*Spec, error) {
	source, err := fs.ReadFile(fsys, SpecFile)
	if err != nil {
		return nil, err
	}
	return ParseSpec(source), nil
}

// keys returns a new copy of all its keys, or nil if it is no mapping.
func (s *Spec) keys() (keys map[string]any) {
	if s.document == nil || s.document.Decode(&keys) != nil {
		return nil
	}
	return keys
}

// Pins returns what the spec has settled that its author's may leave open: the format, the engine, how the network files were
// read, and the earlier stages. Each is "path=value", as config takes them.
func (s *Spec) Pins() []string { return s.pinsWith(s.Format, s.Engine) }

func (s *Spec) pinsWith(format, engine int) []string {
	if format < 1 || engine < 1 {
		return nil
	}
	pins := VersionPins(format, engine)
	if readings, err := json.Marshal(s.Readings); err == nil && len(s.Readings) > 0 {
		pins = append(pins, "readings="+string(readings))
	}
	if s.Extends != nil {
		pins = append(pins, StagePin(s.Extends))
	}
	return pins
}

// StagePin is the pin for a dataset that has been extended.
func StagePin(stages []Stage) string {
	encoded, _ := json.Marshal(stages) // of texts and numbers
	return "extends=" + string(encoded)
}

// VersionPins returns the pins of the two versions alone.
func VersionPins(format, engine int) []string {
	return []string{fmt.Sprint("format_version=", format), fmt.Sprint("engine=", engine)}
}
