package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

var (
	codeBlock = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	link      = regexp.MustCompile(`\]\(([^)#]+)[^)]*\)`)
)

// Each page's blocks run in order, in a folder of their own that has the examples.
func TestTheDocs(t *testing.T) {
	t.Parallel()
	for _, page := range append(glob(testkit.Root(), "docs/*.md"), filepath.Join(testkit.Root(), "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			content, dir := string(testkit.Must(os.ReadFile(page))), t.TempDir()
			for _, m := range link.FindAllStringSubmatch(content, -1) {
				testkit.Must(os.Stat(filepath.Join(filepath.Dir(page), m[1])))
			}
			testkit.Check(t, os.Symlink(filepath.Join(testkit.Root(), "examples"), filepath.Join(dir, "examples")))
			local := strings.NewReplacer("127.0.0.1:4222", freeAddress(), "127.0.0.1:8080", freeAddress(), "go run ./cmd/zealot", "zealot")
			printed := ""
			for _, m := range codeBlock.FindAllStringSubmatch(content, -1) {
				switch code := local.Replace(m[2]); m[1] {
				case "sh":
					printed = runBlock(t, dir, code)
				case "output":
					if code != printed {
						t.Errorf("the page shows\n%sand the command prints\n%s", code, printed)
					}
				case "yaml":
					zealot(t, "run", testkit.Write(dir, "spec.yaml", code), "-o", t.TempDir())
				case "sql":
					if len(rowsOf(t, "query", filepath.Join(dir, "out"), code)) == 0 {
						t.Errorf("no rows come from\n%s", code)
					}
				case "python":
					if os.Getenv("ZEALOT_PYTHON") == "" {
						testkit.Lacks(t, "ZEALOT_PYTHON, a Python with pandas and Polars,")
					}
					runBlock(t, dir, `"$ZEALOT_PYTHON" `+testkit.Write(dir, "block.py", code))
				}
			}
		})
	}
}

func runBlock(t *testing.T, dir, code string) string {
	t.Helper()
	if strings.Contains(code, "duckdb ") {
		testkit.Program(t, "duckdb")
	}
	p := prepare(t, "bash", "-ec", "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n"+code)
	p.Dir = dir
	return p.start().output()
}

func TestASeparateProgramUsesTheModule(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	testkit.Check(t, os.CopyFS(dir, os.DirFS(filepath.Join(testkit.Root(), "examples", "library"))))
	testkit.Write(dir, "go.sum", string(testkit.Must(os.ReadFile(filepath.Join(testkit.Root(), "go.sum")))))
	got := runBlock(t, dir, "go mod init example.test/study; go mod edit -replace github.com/zealot-sim/zealot='"+testkit.Root()+"'; go run -mod=mod .")
	if !regexp.MustCompile(`^mean N1 6[67]\.\d, phi 66\.7\n$`).MatchString(got) {
		t.Errorf("it prints %q", got)
	}
}
