package format

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
)

// Manifest describes a finished dataset. It holds no clock time, host or absolute path.
// Users see it as dataset.Manifest, so it and its parts have no methods.
type Manifest struct {
	Format     int              `json:"format_version"`
	Engine     int              `json:"engine_version"`
	Build      string           `json:"build"`
	Name       string           `json:"name"`
	SpecSHA256 string           `json:"spec_sha256"`
	Tables     map[string]Table `json:"tables"`
	Files      []File           `json:"files"`
}

// Table sums up a table.
type Table struct {
	Rows   int64  `json:"rows"`
	Digest string `json:"rows_digest"`
}

// File describes one file. Only Parquet files have a RowsDigest.
type File struct {
	Path       string `json:"path"`
	Size       int64  `json:"size"`
	SHA256     string `json:"sha256"`
	Rows       int64  `json:"rows"`
	RowsDigest string `json:"rows_digest,omitempty"`
}

// Intact returns nil if the file is as described, and otherwise what is wrong with it.
func Intact(fsys fs.FS, f File) error {
	switch size, digest, err := disk.Digest(fsys, f.Path); {
	case err != nil:
		return err
	case size != f.Size:
		return fmt.Errorf("it has %d bytes, and should have %d", size, f.Size)
	case digest != f.SHA256:
		return fmt.Errorf("its SHA-256 is %.12s, and should be %.12s", digest, f.SHA256)
	}
	return nil
}

// Copy copies the file's content from r, and fails if it is not as described.
func Copy(w io.Writer, r io.Reader, f File) error {
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(w, hash), io.LimitReader(r, f.Size+1)); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != f.SHA256 {
		return problem.New("%s changed while it was being read; start again", f.Path)
	}
	return nil
}

// Sort puts files in the order of the manifest, which within a table is that of their rows.
func Sort(files []File) {
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
}

// Summarise sorts the files, and returns each table's rows and digest.
func Summarise(files []File) map[string]Table {
	Sort(files)
	tables := map[string]Table{}
	for _, s := range table.All {
		var lines []byte
		var rows int64
		for _, f := range files {
			if strings.HasPrefix(f.Path, s.Name+"/") && f.Rows > 0 {
				lines, rows = fmt.Appendf(lines, "%s %d %s\n", f.Path, f.Rows, f.RowsDigest), rows+f.Rows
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

// ReadManifest reads a manifest that may come from anyone. The error for a newer format is a problem.Is one.
func ReadManifest(fsys fs.FS) (*Manifest, error) {
	content, err := fs.ReadFile(fsys, ManifestFile)
	if err != nil {
		return nil, err
	}
	m := new(Manifest)
	if err = json.Unmarshal(content, m); m.Format > Format {
		return nil, problem.New("the dataset has format version %d, and this build reads up to %d; upgrade Zealot", m.Format, Format)
	} else if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", ManifestFile, err)
	}
	for i, f := range m.Files {
		if !belongs(f.Path) || f.Size < 0 || (i > 0 && f.Path <= m.Files[i-1].Path) {
			return nil, fmt.Errorf("%s is damaged: its entry %q is not a file of a dataset, or is out of order", ManifestFile, f.Path)
		}
	}
	if m.Format < 1 || !slices.ContainsFunc(m.Files, func(f File) bool { return f.Path == SpecFile && f.SHA256 == m.SpecSHA256 }) {
		return nil, fmt.Errorf("%s is damaged: it lacks its format or the spec's digest", ManifestFile)
	}
	return m, nil
}

// Extra lists the files that the manifest does not, other than those that file managers leave.
func Extra(fsys fs.FS, m *Manifest) (extra []string, err error) {
	err = fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || (entry.IsDir() && name != BrokerDir) {
			return err
		} else if name == BrokerDir {
			return fs.SkipDir
		}
		_, listed := slices.BinarySearchFunc(m.Files, name, func(f File, name string) int { return strings.Compare(f.Path, name) })
		if !listed && name != ManifestFile && !Ignorable(entry.Name()) {
			extra = append(extra, name)
		}
		return nil
	})
	return extra, err
}

// Ignorable reports whether an entry is a by-product of the operating system, and nobody's data.
func Ignorable(name string) bool {
	return slices.Contains([]string{".DS_Store", "Thumbs.db", "lost+found"}, name)
}
