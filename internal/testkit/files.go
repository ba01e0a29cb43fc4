package testkit

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// Write writes a file into a folder, and returns its path.
func Write(dir, name, content string) string {
	path := filepath.Join(dir, name)
	Must(0, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Read returns a file's content.
func Read(path string) string { return string(Must(os.ReadFile(path))) }

// Data returns the path of a file in the checkout's folder testdata.
func Data(name string) string { return filepath.Join(Root(), "testdata", name) }

// GoFiles returns the paths of the module's source files, without the tests.
func GoFiles() []string {
	const eachFile = `{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}`
	listing := Must(exec.Command("go", "list", "-f", eachFile, "github.com/zealot-sim/zealot/...").Output())
	return strings.Split(strings.TrimSpace(string(listing)), "\n")
}

// ReadCSV reads a table, as one map for each row.
func ReadCSV(path string) (rows []map[string]string) {
	records := Must(csv.NewReader(strings.NewReader(Read(path))).ReadAll())
	for _, record := range records[1:] {
		rows = append(rows, map[string]string{})
		for i, field := range record {
			rows[len(rows)-1][records[0][i]] = field
		}
	}
	return rows
}

// ReadJSON reads a file into value.
func ReadJSON(path string, value any) { Must(0, json.Unmarshal([]byte(Read(path)), value)) }

// Tree returns the SHA-256 of every file under a folder, by its path there.
func Tree(dir string) map[string]string { return Must(readTree(dir)) }

func readTree(dir string) (map[string]string, error) {
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			_, files[name], err = disk.Digest(os.DirFS(dir), name)
		}
		return err
	})
	return files, err
}

// treeAtRest is Tree for a moment at which nobody writes the folder. A sink service holds its lock until just after the
// manifest is there, and takes it again for each request that comes late.
func treeAtRest(t testing.TB, dir string) (files map[string]string) {
	t.Helper()
	Must(os.Stat(dir))
	Eventually(t, dir+" has no lock and no temporary file", func() bool {
		var err error
		files, err = readTree(dir)
		if errors.Is(err, fs.ErrNotExist) { // one of those has just gone
			return false
		}
		Check(t, err)
		_, locked := files[disk.LockFile]
		return !locked && !slices.ContainsFunc(slices.Collect(maps.Keys(files)), disk.IsTemporary)
	})
	return files
}

// Glob returns the paths that match a pattern within a folder.
func Glob(dir, pattern string) []string { return Must(filepath.Glob(filepath.Join(dir, pattern))) }

// CopyOf returns a copy of a folder that lasts as long as the test.
func CopyOf(t testing.TB, dir string) string {
	copied := filepath.Join(t.TempDir(), "copy")
	Check(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

// SameFiles checks that two folders are equal byte for byte, once their writers have let go of them.
func SameFiles(t testing.TB, got, want string) {
	t.Helper()
	a, b := treeAtRest(t, got), treeAtRest(t, want)
	for _, tree := range []map[string]string{a, b} {
		for name := range tree {
			if a[name] != b[name] {
				t.Fatalf("%s differs between %s and %s", name, got, want)
			}
		}
	}
}
