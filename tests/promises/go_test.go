package promises

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

// goFacts describes every package that another module may import.
func goFacts(t *testing.T, r release) facts {
	must(t, program.NoteSources())
	list := exec.Command("go", "list", "-buildvcs=false", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}",
		"./bundles/...", "./classify/...", "./data/...", "./policies/...", "./server/...")
	list.Dir, list.Stderr = program.Root, t.Output()
	out, err := list.Output()
	must(t, err)

	var public []string
	compiled := map[string]string{}
	for line := range strings.Lines(string(out)) {
		cells := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		path := cells[0]
		compiled[path] = cells[2]
		if isOurs(path) && cells[1] != "main" && !slices.Contains(strings.Split(path, "/"), "internal") {
			public = append(public, path)
		}
	}
	load := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var packages []*types.Package
	for _, path := range public {
		p, err := load.Import(path)
		must(t, err)
		packages = append(packages, p)
	}
	return describe(packages, r.promised)
}

const module = "dopusk/"

func isOurs(path string) bool { return strings.HasPrefix(path, module) }

// describe gives the facts on the packages' exported names. It sees through aliases and embedding, as the compiler does.
// So a type may move to an internal package, if an alias keeps its name.
func describe(packages []*types.Package, promised []string) facts {
	exported := map[string]types.Object{}
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				exported[strings.TrimPrefix(p.Path(), module)+"."+name] = p.Scope().Lookup(name)
			}
		}
	}
	d := &describer{facts: facts{}, names: typeNames(exported, promised)}
	for name, object := range exported {
		d.object(name, object)
	}
	return d.facts
}

// typeNames gives each type the first of the names that it had in the release. A later name must not replace that one.
func typeNames(exported map[string]types.Object, promised []string) map[*types.Named]string {
	wasKnown := map[string]bool{}
	for _, fact := range promised {
		name, _, _ := strings.Cut(fact, " ")
		wasKnown[name] = true
	}
	names := map[*types.Named]string{}
	for name, object := range exported {
		_, isType := object.(*types.TypeName)
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if !isType || !isNamed || promised != nil && !wasKnown[name] {
			continue
		}
		if alias, ok := object.Type().(*types.Alias); ok && alias.TypeParams().Len() > 0 {
			named = named.Origin()
		}
		if named.Obj().Pkg() != nil && isOurs(named.Obj().Pkg().Path()) && (names[named] == "" || name < names[named]) {
			names[named] = name
		}
	}
	return names
}
