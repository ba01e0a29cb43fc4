package main

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

const module = "github.com/zealot-sim/zealot/"

// goNames lists what a program outside the module can use, also of the internal types that it can reach. A type goes by
// the name that users write, so moving it behind an alias changes no line.
type goNames struct {
	lines  []string
	public map[*types.TypeName]string
	listed map[*types.TypeName]bool
}

// listGoNames describes the public packages. Of two names for one type, the one that is promised already describes it.
func listGoNames(packages []*types.Package, promised []string) []string {
	objects := map[string]types.Object{}
	for _, p := range packages {
		path := strings.TrimPrefix(p.Path(), module)
		if p.Path()+"/" == module {
			path = "zealot"
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				objects[path+"."+name] = p.Scope().Lookup(name)
			}
		}
	}
	g := goNames{public: map[*types.TypeName]string{}, listed: map[*types.TypeName]bool{}}
	names := slices.Sorted(maps.Keys(objects))
	for _, name := range names {
		if t := declaredType(objects[name]); t != nil {
			isPromised := slices.Contains(promised, "go "+name+" type "+kindOf(t))
			if isPromised || g.public[t.Obj()] == "" {
				g.public[t.Obj()] = name
			}
		}
	}
	for _, name := range names {
		t := declaredType(objects[name])
		switch {
		case t == nil:
			g.add(name, g.spell(objects[name].Type()))
		case g.spell(t) == name:
			g.add(name, "type "+kindOf(t))
		default:
			g.add(name, "type = "+g.spell(t))
		}
	}
	slices.Sort(g.lines)
	return g.lines
}

// declaredType returns the type that an object declares or is an alias of, or nil if it is no type.
func declaredType(o types.Object) *types.Named {
	if _, isType := o.(*types.TypeName); !isType {
		return nil
	}
	named, _ := types.Unalias(o.Type()).(*types.Named)
	return named
}

func kindOf(t *types.Named) string {
	switch under := t.Underlying().(type) {
	case *types.Struct:
		return "struct"
	case *types.Interface: // users may implement it, so a new method would break them too
		return fmt.Sprintf("interface of %d methods", under.NumMethods())
	default:
		return under.String()
	}
}

func (g *goNames) add(name, description string) {
	g.lines = append(g.lines, "go "+name+" "+description)
}

// spell leaves out the names of parameters, which are no promise.
func (g *goNames) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Signature:
		parameters := g.spellAll(t.Params())
		if t.Variadic() {
			parameters += "..."
		}
		return strings.TrimSuffix("func("+parameters+") ("+g.spellAll(t.Results())+")", " ()")
	case *types.Pointer:
		return "*" + g.spell(t.Elem())
	case *types.Slice:
		return "[]" + g.spell(t.Elem())
	case *types.Map:
		return "map[" + g.spell(t.Key()) + "]" + g.spell(t.Elem())
	case *types.Named:
		return g.spellNamed(t)
	}
	return types.TypeString(types.Unalias(t), (*types.Package).Name)
}

func (g *goNames) spellAll(tuple *types.Tuple) string {
	var items []string
	for v := range tuple.Variables() {
		items = append(items, g.spell(v.Type()))
	}
	return strings.Join(items, ", ")
}

func (g *goNames) spellNamed(t *types.Named) string {
	object := t.Obj()
	if object.Pkg() == nil {
		return object.Name()
	}
	if !strings.HasPrefix(object.Pkg().Path()+"/", module) {
		var arguments []string
		for argument := range t.TypeArgs().Types() {
			arguments = append(arguments, g.spell(argument))
		}
		return strings.TrimSuffix(object.Pkg().Name()+"."+object.Name()+"["+strings.Join(arguments, ", ")+"]", "[]")
	}
	name, isPublic := g.public[object]
	if !isPublic {
		name = "internal." + object.Name()
	}
	if !g.listed[object] {
		g.listed[object] = true
		g.addMembers(name, t)
	}
	return name
}

func (g *goNames) addMembers(owner string, t *types.Named) {
	var members []types.Object
	switch under := t.Underlying().(type) {
	case *types.Struct:
		for field := range under.Fields() {
			members = append(members, field)
		}
	case *types.Interface:
		for method := range under.Methods() {
			members = append(members, method)
		}
	}
	for method := range t.Methods() {
		members = append(members, method)
	}
	for _, member := range members {
		if member.Exported() {
			g.add(owner+"."+member.Name(), g.spell(member.Type()))
		}
	}
}

func publicPackages() (packages []*types.Package) {
	const pathAndFile = `{{if and (ne .Name "main") .GoFiles}}{{.ImportPath}} {{.Export}}{{end}}`
	listing := testkit.Must(exec.Command("go", "list", "-export", "-f", pathAndFile, module+"...").Output())
	compiled := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[path] = file
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) }
	loader := importer.ForCompiler(token.NewFileSet(), "gc", open)
	for path := range compiled {
		if !strings.Contains(path, "/internal/") {
			packages = append(packages, testkit.Must(loader.Import(path)))
		}
	}
	return packages
}

type oneImport struct{ *types.Package }

func (i oneImport) Import(string) (*types.Package, error) { return i.Package, nil }

func TestAMoveBehindAnAliasKeepsThePromisesAndAChangeBreaksThem(t *testing.T) {
	compile := func(path, source string, imported *types.Package) *types.Package {
		files := token.NewFileSet()
		file := testkit.Must(parser.ParseFile(files, "", source, 0))
		config := types.Config{Importer: oneImport{imported}}
		return testkit.Must(config.Check(module+path, files, []*ast.File{file}, nil))
	}
	promised := listGoNames([]*types.Package{compile("old", "package old; type T struct{ N int }; func New() *T { return nil }", nil)}, nil)

	const forwarding = `package old; import "moved"; type T = moved.U; func New() *T { return nil }`
	for fields, compatible := range map[string]bool{"N int": true, "N, More int": true, "N int64": false, "M int": false} {
		moved := compile("moved", "package moved; type U struct{ "+fields+" }", nil)
		current := listGoNames([]*types.Package{moved, compile("old", forwarding, moved)}, promised)
		if broken := missingFrom(current, promised); (len(broken) == 0) != compatible {
			t.Errorf("with the fields %q, the broken promises are %q", fields, broken)
		}
	}
}
