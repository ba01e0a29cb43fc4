package format

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Names at the top of a dataset.
const (
	ManifestFile = "manifest.json"
	SpecFile     = "spec.yaml"
)

// Last is the number of a task's last part, whose file lists the task's other files.
const Last = -1

// Part identifies a file of a table.
type Part struct {
	Table     *table.Schema
	Partition string
	Task      int
	Number    int
}

func (p Part) dir() string {
	if p.Table.Partition == "" {
		return p.Table.Name
	}
	return p.Table.Name + "/" + p.Table.Partition + "=" + p.Partition
}

// Path returns the name of the part's file. Names sort in the order of the rows.
func (p Part) Path() string {
	if p.Number == Last {
		return fmt.Sprintf("%s/%06d.parquet", p.dir(), p.Task)
	}
	return fmt.Sprintf("%s/%06d-%06d.parquet", p.dir(), p.Task, p.Number)
}

// LastParts lists the last files of the tasks that a table closes.
func (f *Format) LastParts(fsys fs.FS, s *table.Schema) (parts []Part, err error) {
	err = fs.WalkDir(fsys, s.Name, func(name string, _ fs.DirEntry, err error) error {
		if err != nil && !disk.IsAbsent(err) {
			return err
		}
		if part, ok := f.ParsePath(name); ok && part.Number == Last {
			parts = append(parts, part)
		}
		return nil
	})
	return parts, err
}

// ArrowPath returns the name of the Arrow twin of a Parquet file.
func ArrowPath(name string) string { return "arrow/" + strings.TrimSuffix(name, ".parquet") + ".arrow" }

// ParsePath is the inverse of Part.Path, for the tables of this format.
func (f *Format) ParsePath(name string) (p Part, ok bool) {
	top, _, _ := strings.Cut(name, "/")
	p.Table = f.Table(top)
	_, p.Partition, _ = strings.Cut(path.Dir(name), "=")
	task, number, numbered := strings.Cut(strings.TrimSuffix(path.Base(name), ".parquet"), "-")
	p.Task, _ = strconv.Atoi(task)
	p.Number = Last
	if numbered {
		p.Number, _ = strconv.Atoi(number)
	}
	return p, p.Valid() && p.Path() == name
}

// Valid reports whether the part names a file inside a dataset.
func (p Part) Valid() bool {
	return p.Table != nil && p.Task >= 0 && p.Number >= Last && (p.Table.Partition == "" || safeName(p.Partition))
}

func safeName(name string) bool {
	return name != "" && len(name) <= 240 && name[0] != '.' &&
		!strings.ContainsFunc(name, func(r rune) bool { return strings.ContainsRune(`/\:`, r) || unicode.IsControl(r) })
}

// IsInput reports whether name is that of a file directly in inputs/.
func IsInput(name string) bool {
	base, ok := strings.CutPrefix(name, "inputs/")
	return ok && safeName(base) && fs.ValidPath(name)
}

var designPath = regexp.MustCompile(`^inputs/design-[0-9a-f]{12}\.csv$`)

// DesignPath returns where a dataset keeps its design. The name goes by the table's SHA-256, so that an extension's can lie beside it.
func DesignPath(digest string) string { return "inputs/design-" + digest[:12] + ".csv" }

// IsDesign reports whether name is one that DesignPath gives.
func IsDesign(name string) bool { return designPath.MatchString(name) }

// belongs reports whether a dataset may hold a file of this name.
func (f *Format) belongs(name string) bool {
	if twin, ok := strings.CutPrefix(name, "arrow/"); ok && strings.HasSuffix(twin, ".arrow") {
		name = strings.TrimSuffix(twin, ".arrow") + ".parquet"
	}
	_, ok := f.ParsePath(name)
	return ok || IsSource(name)
}

// IsSource reports whether name is that of the spec or of one of its inputs.
func IsSource(name string) bool { return name == SpecFile || IsInput(name) }
