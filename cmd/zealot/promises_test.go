package main

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/queries"
)

var promise = flag.Bool("promise", false, "add what is new to testdata/promises.txt")

// goNames lists what a program outside the module can use, also of the internal types that it can reach.
type goNames struct {
	lines []string
	seen  map[*types.TypeName]bool
}

// spell leaves out the names of parameters, which are no promise.
func (g *goNames) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Signature:
		list := func(tuple *types.Tuple) string {
			var items []string
			for v := range tuple.Variables() {
				items = append(items, g.spell(v.Type()))
			}
			return strings.Join(items, ", ")
		}
		dots := map[bool]string{true: "..."}[t.Variadic()]
		return strings.TrimSuffix(fmt.Sprintf("func(%s%s) (%s)", list(t.Params()), dots, list(t.Results())), " ()")
	case *types.Pointer:
		return "*" + g.spell(t.Elem())
	case *types.Slice:
		return "[]" + g.spell(t.Elem())
	case *types.Map:
		return "map[" + g.spell(t.Key()) + "]" + g.spell(t.Elem())
	case *types.Named:
		g.addMembers(t)
	}
	return types.TypeString(types.Unalias(t), (*types.Package).Name)
}

func (g *goNames) addMembers(t *types.Named) {
	name := t.Obj()
	if name.Pkg() == nil || !strings.HasPrefix(name.Pkg().Path(), module) || g.seen[name] {
		return
	}
	g.seen[name] = true
	var members []types.Object
	switch under := t.Underlying().(type) {
	case *types.Struct:
		for field := range under.Fields() {
			members = append(members, field)
		}
	case *types.Interface: // users may implement it, so a new method would break them too
		g.lines = append(g.lines, fmt.Sprintf("go %s.%s has %d methods", name.Pkg().Name(), name.Name(), under.NumMethods()))
		for method := range under.Methods() {
			members = append(members, method)
		}
	}
	for method := range t.Methods() {
		members = append(members, method)
	}
	for _, member := range members {
		g.add(name.Pkg().Name()+"."+name.Name(), member)
	}
}

func (g *goNames) add(owner string, o types.Object) {
	if o.Exported() {
		line := fmt.Sprintf("go %s.%s %s", owner, o.Name(), g.spell(o.Type()))
		g.lines = append(g.lines, line)
	}
}

func exportedNames() []string {
	compiled := map[string]string{}
	for line := range strings.Lines(string(testkit.Must(exec.Command("go", "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`, module+"...").Output()))) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	g := goNames{seen: map[*types.TypeName]bool{}}
	for path := range compiled {
		if !strings.Contains(path, "/internal/") {
			scope := testkit.Must(packages.Import(path)).Scope()
			for _, name := range scope.Names() {
				g.add(strings.TrimPrefix(path, module), scope.Lookup(name))
			}
		}
	}
	return g.lines
}

func TestPromisesAreKeptAndNoneIsMadeUnawares(t *testing.T) {
	t.Parallel()
	current := exportedNames()
	for _, cmd := range rootCommand().Commands() {
		current = append(current, "command "+cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if current = append(current, "command "+cmd.Name()+" --"+f.Name); f.Shorthand != "" {
				current = append(current, "command "+cmd.Name()+" -"+f.Shorthand)
			}
		})
	}
	views := []string{"steps"}
	for _, s := range table.All {
		views = append(views, s.Name)
	}
	for _, q := range queries.All() {
		views = append(views, q.Name)
	}
	for _, r := range rowsOf(t, "query", filepath.Join(format1, "dataset"), "from duckdb_columns") {
		if slices.Contains(views, r["table_name"].(string)) {
			current = append(current, fmt.Sprint("column ", r["table_name"], ".", r["column_name"], " ", r["data_type"]))
		}
	}
	file := filepath.Join(testkit.Root(), "testdata", "promises.txt")
	promised := strings.FieldsFunc(string(testkit.Must(os.ReadFile(file))), func(r rune) bool { return r == '\n' })
	if *promise {
		promised = slices.Compact(slices.Sorted(slices.Values(append(promised, current...))))
		testkit.Check(t, os.WriteFile(file, []byte(strings.Join(promised, "\n")+"\n"), 0o600))
	}
	for _, line := range promised {
		if !slices.Contains(current, line) {
			t.Errorf("a promise is broken: %s", line)
		}
	}
	for _, line := range current {
		if !slices.Contains(promised, line) {
			t.Errorf("new, and a promise once released: %s; hide it, or run this test with -promise", line)
		}
	}
}
