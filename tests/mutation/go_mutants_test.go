package mutation

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dopusk/tests/internal/program"
)

const mutantVariable = "DOPUSK_MUTANT"

// switchFile lets one build hold all the mutants. Each condition has two numbers: always true, and always false.
const switchFile = `package %s

import ("os"; "strconv")

var mutant, mutantErr = strconv.Atoi(os.Getenv("` + mutantVariable + `"))

func mutated(number int, value bool) bool {
	if mutantErr == nil && mutant&^1 == number {
		return mutant == number
	}
	return value
}
`

// goMutants are the ways to break some files, as an overlay for the go command.
type goMutants struct {
	names
	files   []string // of each
	Replace map[string]string
}

// file takes the named functions, or all if none is named.
func (m *goMutants) file(t *testing.T, name string, functions []string) {
	source, err := os.ReadFile(filepath.Join(program.Root, name))
	must(t, err)
	tree, err := parser.ParseFile(token.NewFileSet(), name, source, 0)
	must(t, err)
	var out strings.Builder
	done, taken := 0, 0
	for _, declaration := range tree.Decls {
		f, isFunction := declaration.(*ast.FuncDecl)
		if !isFunction || functions != nil && !slices.Contains(functions, f.Name.Name) {
			continue
		}
		taken++
		for _, condition := range conditions(f) {
			start, end := int(condition.Pos()-tree.FileStart), int(condition.End()-tree.FileStart)
			if code := string(source[start:end]); start >= done && !strings.HasPrefix(code, "err ") {
				number := m.add(path.Base(name), f.Name.Name, code, "always holds")
				m.add(path.Base(name), f.Name.Name, code, "never holds")
				m.files = append(m.files, name, name)
				fmt.Fprintf(&out, "%smutated(%d, %s)", source[done:start], number, code)
				done = end
			}
		}
	}
	if taken < len(functions) {
		t.Fatalf("%s lacks one of %v", name, functions)
	}
	m.overlay(t, name, out.String()+string(source[done:]))
	m.overlay(t, path.Dir(name)+"/mutant.go", fmt.Sprintf(switchFile, tree.Name.Name))
}

func (m *goMutants) overlay(t *testing.T, name, text string) {
	m.Replace[filepath.Join(program.Root, name)] = tempFile(t, []byte(text))
}

func (m *goMutants) overlayFlag(t *testing.T) string {
	text, err := json.Marshal(m)
	must(t, err)
	return "-overlay=" + tempFile(t, text)
}

func tempFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

// conditions gives, in order, the operands of && and ||, and what an if, a case or a predicate tests.
// It leaves a loop's alone, since that mutant may fill the memory.
func conditions(f *ast.FuncDecl) (all []ast.Expr) {
	var split func(ast.Expr)
	split = func(e ast.Expr) {
		if both, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && isLogical(both) {
			split(both.X)
			split(both.Y)
		} else if word, ok := e.(*ast.Ident); !ok || word.Name != "true" && word.Name != "false" {
			all = append(all, e)
		}
	}
	isPredicate := f.Type.Results.NumFields() == 1 && fmt.Sprint(f.Type.Results.List[0].Type) == "bool"
	var loop ast.Expr
	var literalEnd token.Pos // of a function within this one that returns something else
	ast.Inspect(f.Body, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.ForStmt:
			loop = node.Cond
		case *ast.FuncLit:
			if results := node.Type.Results; results.NumFields() == 1 && fmt.Sprint(results.List[0].Type) != "bool" {
				literalEnd = max(literalEnd, node.End())
			}
		case *ast.IfStmt:
			split(node.Cond)
		case *ast.SwitchStmt:
			for _, clause := range node.Body.List {
				if list := clause.(*ast.CaseClause).List; node.Tag == nil && list != nil {
					split(list[0])
				}
			}
		case *ast.ReturnStmt:
			if isPredicate && node.Pos() >= literalEnd && len(node.Results) == 1 {
				split(node.Results[0])
			}
		case *ast.BinaryExpr:
			if ast.Expr(node) == loop {
				return false
			} else if isLogical(node) {
				split(node)
			}
		}
		return true
	})
	slices.SortStableFunc(all, func(a, b ast.Expr) int { return int(a.Pos() - b.Pos()) })
	return slices.Compact(all)
}

func isLogical(e *ast.BinaryExpr) bool { return e.Op == token.LAND || e.Op == token.LOR }
