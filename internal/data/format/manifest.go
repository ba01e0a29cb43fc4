package format

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// Manifest describes a finished dataset. It holds no clock time, host or absolute path.
// Users see it as dataset.Manifest, so it and its parts have no methods.
type Manifest struct {
	Format     int              `json:"format_version"`
	Engine     int              `json:"engine_version"`
	Build      string           `json:"build"`
	Name       string           `json:"name"`
	SpecSHA256 string           `json:"spec_sha256"`
	Identity   string           `json:"identity,omitempty"` // from format 2 on
	Tables     map[string]Table `json:"tables"`
	Files      []File           `json:"files"`
}

// Table sums up a table.
type Table struct {
	Rows   int64  `json:"rows"`
	Digest string `json:"rows_digest"`
}

// Summarise sorts the files, and returns each table's rows and digest.
func (f *Format) Summarise(files []File) map[string]Table {
	Sort(files)
	tables := map[string]Table{}
	for _, s := range f.Tables {
		var lines []byte
		var rows int64
		for _, file := range files {
			if strings.HasPrefix(file.Path, s.Name+"/") && file.Rows > 0 {
				lines = fmt.Appendf(lines, "%s %d %s\n", file.Path, file.Rows, file.RowsDigest)
				rows += file.Rows
			}
		}
		tables[s.Name] = Table{rows, disk.Sum(lines)}
	}
	return tables
}

// EncodeManifest returns the manifest as it is stored.
func EncodeManifest(m *Manifest) []byte {
	encoded, _ := json.MarshalIndent(m, "", " ")
	return append(encoded, '\n')
}

// IdentityOf returns the identity of the manifest's experiment.
func IdentityOf(m *Manifest) string { return cmp.Or(m.Identity, m.SpecSHA256) }

// ReadManifest reads a manifest that may come from anyone. Only the error for a newer format is one of problem.Is.
func ReadManifest(fsys fs.FS) (*Manifest, error) {
	content, err := fs.ReadFile(fsys, ManifestFile)
	if err != nil {
		return nil, err
	}
	m := new(Manifest)
	malformed := json.Unmarshal(content, m)
	f, unknown := Find(m.Format)
	switch {
	case m.Format > Newest().Version: // its other fields may have any form
		return nil, unknown
	case malformed != nil:
		return nil, damaged("%s is damaged: %w", ManifestFile, malformed)
	}

	isSpec := func(file File) bool { return file.Path == SpecFile && file.SHA256 == m.SpecSHA256 }
	if unknown != nil || !slices.ContainsFunc(m.Files, isSpec) || f.HasIdentity() != (m.Identity != "") {
		return nil, damaged("%s is damaged: it lacks its format, its identity or the spec's digest", ManifestFile)
	}
	for i, file := range m.Files {
		if !f.belongs(file.Path) || file.Size < 0 || (i > 0 && file.Path <= m.Files[i-1].Path) {
			return nil, damaged("%s is damaged: its entry %q is not a file of a dataset, or is out of order", ManifestFile, file.Path)
		}
	}
	return m, nil
}

// HasManifest reports whether the manifest is there, without reading it.
func HasManifest(fsys fs.FS) (bool, error) {
	_, err := fs.Stat(fsys, ManifestFile)
	if disk.IsAbsent(err) {
		return false, nil
	}
	return err == nil, err
}

// Extra lists the files that the manifest does not, other than those that file managers leave.
func Extra(fsys fs.FS, m *Manifest) (extra []string, err error) {
	err = fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err == nil && entry.IsDir() && (name == ExtensionDir || disk.IsByProduct(name)):
			return fs.SkipDir
		case err != nil || entry.IsDir():
			return err
		}
		_, listed := slices.BinarySearchFunc(m.Files, name, func(f File, name string) int { return strings.Compare(f.Path, name) })
		if !listed && name != ManifestFile && !disk.IsByProduct(entry.Name()) {
			extra = append(extra, name)
		}
		return nil
	})
	return extra, err
}
