package message

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
	"text/template/parse"
)

var keyLiteral = regexp.MustCompile(`^"[a-z]+\.[A-Z][A-Za-z0-9]*"$`)

// keyPlaces says which argument, from 1, is the key. Any literal there is taken for one, so that a sentence is found.
var keyPlaces = map[string]int{"message.New": 1, "c.T": 1, "f.T": 1, "message.Wrap": 2, "refusal.New": 2, "frame.Refuse": 2, "p.report": 2, "fatal": 2, "problem": 3}

// A use is a key in the code or in a template. In a call, whatever follows the key is taken for its arguments.
type use struct {
	file      string
	key       Key
	arguments int // -1 outside a call
}

type uses []use

func (u *uses) add(file, literal string, arguments int, mustBeKey bool) {
	if mustBeKey || keyLiteral.MatchString(literal) {
		*u = append(*u, use{file, Key(strings.Trim(literal, `"`)), arguments})
	}
}

func (u *uses) inGo(file string, source []byte) error {
	tree, err := parser.ParseFile(token.NewFileSet(), file, source, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	for node := range ast.Preorder(tree) {
		switch node := node.(type) {
		case *ast.BasicLit:
			u.add(file, node.Value, -1, false)
		case *ast.CallExpr:
			for i, arg := range node.Args {
				if literal, ok := arg.(*ast.BasicLit); ok {
					u.add(file, literal.Value, len(node.Args)-i-1, keyPlaces[types.ExprString(node.Fun)] == i+1)
				}
			}
		}
	}
	return nil
}

func (u *uses) inTemplate(file string, source []byte) error {
	tree, trees := parse.New(file), map[string]*parse.Tree{}
	tree.Mode = parse.SkipFuncCheck
	_, err := tree.Parse(string(source), "", "", trees)
	for _, tree := range trees {
		u.inNodes(file, tree.Root)
	}
	return err
}

func (u *uses) inNodes(file string, nodes ...parse.Node) {
	for _, node := range nodes {
		switch node := node.(type) {
		case *parse.ListNode:
			if node != nil {
				u.inNodes(file, node.Nodes...)
			}
		case *parse.ActionNode:
			u.inNodes(file, node.Pipe)
		case *parse.TemplateNode:
			u.inNodes(file, node.Pipe)
		case *parse.IfNode:
			u.inNodes(file, node.Pipe, node.List, node.ElseList)
		case *parse.RangeNode:
			u.inNodes(file, node.Pipe, node.List, node.ElseList)
		case *parse.WithNode:
			u.inNodes(file, node.Pipe, node.List, node.ElseList)
		case *parse.PipeNode:
			for i := 0; node != nil && i < len(node.Cmds); i++ {
				u.inCommand(file, node.Cmds[i].Args)
			}
		}
	}
}

// inCommand takes any text given to T for a key, so that a sentence in its place is found.
func (u *uses) inCommand(file string, words []parse.Node) {
	if u.inNodes(file, words...); len(words) > 1 && strings.HasSuffix(words[0].String(), ".T") {
		if text, ok := words[1].(*parse.StringNode); ok {
			*u = append(*u, use{file, Key(text.Text), len(words) - 2})
		}
	}
}

func TestTheCodeAndTheCatalogsHaveTheSameKeys(t *testing.T) {
	var all uses
	root := os.DirFS("../..")
	err := fs.WalkDir(root, ".", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (file == "tests" || file != "." && strings.HasPrefix(entry.Name(), ".")) {
			return fs.SkipDir
		}
		scan := map[string]func(string, []byte) error{".go": all.inGo, ".html": all.inTemplate}[path.Ext(file)]
		if err != nil || scan == nil || strings.HasSuffix(file, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(root, file)
		if err != nil {
			return err
		}
		return scan(file, source)
	})
	if err != nil {
		t.Fatal(err)
	}
	formats, used := Plain.catalog().formats, map[Key]bool{}
	for _, u := range all {
		format, known := formats[u.key]
		if used[u.key] = true; !known {
			t.Errorf("%s: no catalog has %q", u.file, u.key)
		} else if want := len(argumentsOf(format)); u.arguments >= 0 && u.arguments != want {
			t.Errorf("%s: %s takes %d arguments, and is given %d", u.file, u.key, want, u.arguments)
		}
	}
	for key := range formats {
		if !used[key] {
			t.Errorf("nothing uses %s", key)
		}
	}
}
