package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"regexp"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// IdentityComment begins the last line of a stored spec that has an identity.
const IdentityComment = "# identity "

var identityLine = regexp.MustCompile(`(?m)^` + IdentityComment + `([0-9a-f]{64})\r?$`)

// Head is what a stored spec tells without its graphs being made.
type Head struct {
	Name, Title, License string
	Authors              []string
	Format               int            `yaml:"format_version"`
	Engine               int            `yaml:"engine"`
	Readings             map[string]any `yaml:"readings"`
	Extends              []Stage        `yaml:"extends"`
	Identity             string         `yaml:"-"`
}

// ReadHead reads a dataset's spec. Of a damaged one it gives what it can; the error is for one that cannot be read at all.
func ReadHead(fsys fs.FS) (Head, error) {
	source, err := fs.ReadFile(fsys, SpecFile)
	if err != nil {
		return Head{}, err
	}
	return headOf(source), nil
}

func headOf(source []byte) Head {
	head := Head{Format: One.Version, Identity: disk.Sum(source)}
	_ = yaml.Unmarshal(source, &head)
	if m := identityLine.FindSubmatch(source); m != nil && head.Format > One.Version {
		head.Identity = string(m[1])
	}
	return head
}

// Pins returns what the dataset in fsys has settled that its author's spec may leave open: the format, the engine,
// how the network files were read, and its earlier stages. Each is "path=value", as config takes them. A folder without a dataset has none.
func Pins(fsys fs.FS) []string {
	head, _ := ReadHead(fsys)
	if m, err := ReadManifest(fsys); err == nil { // the spec may be what is damaged
		head.Format, head.Engine = m.Format, m.Engine
	}
	return head.pins()
}

// PinsOf is Pins for a stored spec alone.
func PinsOf(spec []byte) []string { return headOf(spec).pins() }

func (head Head) pins() []string {
	if head.Format < 1 || head.Engine < 1 {
		return nil
	}
	pins := VersionPins(head.Format, head.Engine)
	if readings, err := json.Marshal(head.Readings); err == nil && len(head.Readings) > 0 {
		pins = append(pins, "readings="+string(readings))
	}
	if head.Extends != nil {
		pins = append(pins, StagePin(head.Extends))
	}
	return pins
}

// StagePin is the pin for a dataset that has been extended.
func StagePin(stages []Stage) string {
	encoded, _ := json.Marshal(stages) // of texts and numbers
	return "extends=" + string(encoded)
}

// VersionPins is Pins for the two versions alone.
func VersionPins(format, engine int) []string {
	return []string{fmt.Sprint("format_version=", format), fmt.Sprint("engine=", engine)}
}

// InFolder returns the format of the dataset in fsys, finished or not. It is cheap, as it parses no YAML.
func InFolder(fsys fs.FS) (*Format, error) {
	source, err := fs.ReadFile(fsys, SpecFile)
	if err != nil {
		return nil, err
	}
	_, rest, found := bytes.Cut(source, []byte("\nformat_version: "))
	if !found {
		return One, nil
	}
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	version, _ := strconv.Atoi(string(bytes.TrimSpace(line)))
	return Find(version)
}
