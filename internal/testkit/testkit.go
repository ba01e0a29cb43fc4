// Package testkit holds what the tests of several packages share.
package testkit

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/disk"
)

// Root returns the checkout's folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(file, "..", "..", "..")
}

// Lacks skips a test that needs something which is absent. In CI, where nothing may be skipped, it fails.
func Lacks(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("ZEALOT_NO_SKIP") != "" {
		t.Fatalf("%s is absent", what)
	}
	t.Skipf("%s is absent", what)
}

// Shared returns the path of a file in the folder ../shared, which is not part of the repository.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		Lacks(t, "../shared/"+name)
	}
	return path
}

// Program returns the path of a program that .ci/run installs.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Lacks(t, "the program "+name)
	}
	return path
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Must returns the value, and panics on the error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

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

// Property checks a property on the cases of a fixed seed, unless -rapid.seed gives another.
func Property(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		Check(t, seed.Set("1"))
	}
	rapid.Check(t, holds)
}

// Sigmas is how many standard errors a statistical test allows. A right result fails it once in 150,000 times.
const Sigmas = 4.5

// MeanIs checks that independent samples have the expected mean, within Sigmas standard errors.
func MeanIs(t testing.TB, what string, samples []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(samples, nil)
	Near(t, what, mean, want, Sigmas*sd/math.Sqrt(float64(len(samples)))+1e-9)
}

// Near checks a number. NaN is near NaN alone.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}

// Tree returns the SHA-256 of every file under a folder, by its path there.
func Tree(dir string) map[string]string {
	files := map[string]string{}
	Must(0, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			_, files[name], err = disk.Digest(os.DirFS(dir), name)
		}
		return err
	}))
	return files
}
