package format

import (
	"io/fs"

	"go.yaml.in/yaml/v3"
)

// ReadName returns the name and the title in a dataset's spec, without making its graphs. Both are "" if the spec cannot
// be read.
func ReadName(fsys fs.FS) (name, title string) {
	var spec struct{ Name, Title string }
	source, _ := fs.ReadFile(fsys, SpecFile)
	_ = yaml.Unmarshal(source, &spec)
	return spec.Name, spec.Title
}
