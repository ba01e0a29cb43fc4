package format

import (
	"encoding/json"
	"slices"
)

// Outline is what a sink must know of an experiment, so that it need not read the spec.
type Outline struct {
	Format   int     `json:"format"`
	Engine   int     `json:"engine"`
	Identity string  `json:"identity"`
	Arrow    bool    `json:"arrow"`
	Files    []File  `json:"files"` // the spec, then its inputs
	Spans    []Span  `json:"spans"`
	Stages   []Stage `json:"stages,omitempty"` // without their counts
}

// IdentityOf returns the identity that a task's last file names.
func (o Outline) IdentityOf(task int) string {
	return Lineage{Identity: o.Identity, Stages: o.Stages}.Of(task)
}

// Span stands for consecutive tasks whose last files lie in one folder.
type Span struct {
	Table     string `json:"table"`
	Partition string `json:"partition"`
	Tasks     int    `json:"tasks"`
}

// ParseOutline reads an outline that may come from anyone, and reports whether it is sound.
func ParseOutline(content []byte) (o Outline, sound bool) {
	if json.Unmarshal(content, &o) != nil || len(o.Files) == 0 || o.Files[0].Path != SpecFile {
		return o, false
	}
	if o.Format == 0 { // the first release submitted it
		o.Format = One.Version
		o.Identity = o.Files[0].SHA256
	}
	return o, !slices.ContainsFunc(o.Files[1:], func(f File) bool { return !IsInput(f.Path) })
}
