package promises

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

const releasedSource = `
const Limit = 10
type Card struct { Title string; Note note }
func (Card) Short() string
func (*Card) Clear()
type note struct{ Text string }
type Store interface{ Get(string) Card }
type Table[T any] struct{ Rows []T }
func Open(path string, more ...int) (*Card, Table[Card])
`

func TestGoFactsTellBreaksFromMoves(t *testing.T) {
	promised := describe(compile(t, "", releasedSource), nil).lines()
	for name, c := range map[string]struct {
		from, to string
		breaks   bool
	}{
		"a new field":             {"Title string;", "Title string; Pages int;", false},
		"a new alias":             {"const", "type Alias = Card; type Note = note; const", false},
		"a renamed parameter":     {"path string", "name string", false},
		"a value receiver":        {"(*Card) Clear", "(Card) Clear", false},
		"a promoted method":       {"Note note }\nfunc (Card)", "Note note; base }\ntype base struct{}\nfunc (base)", false},
		"a lost name":             {"Limit", "limit", true},
		"another constant":        {"10", "11", true},
		"another field type":      {"Title string", "Title []byte", true},
		"a promoted field":        {"Card struct { Title string;", "base struct{ Title string }\ntype Card struct { base;", true},
		"no comparison":           {"Title string;", "Title string; tags []string;", true},
		"a pointer receiver":      {"(Card) Short", "(*Card) Short", true},
		"a lost method":           {"Clear", "clear", true},
		"an unnamed type's field": {"Text string", "text string", true},
		"a larger interface":      {"Get(string) Card", "Get(string) Card; Put(Card)", true},
		"a tighter constraint":    {"T any", "T comparable", true},
		"a slice for variadics":   {"...int", "[]int", true},
	} {
		broken := describe(compile(t, "", strings.Replace(releasedSource, c.from, c.to, 1)), promised).lacks(promised)
		if len(broken) > 0 != c.breaks {
			t.Errorf("%s: got the breaks %q", name, broken)
		}
	}

	const front = `import "dopusk/internal/inner"
		const Limit = inner.Limit
		type (Card = inner.Card; Store = inner.Store; Table[T any] = inner.Table[T])
		func Open(string, ...int) (*inner.Card, inner.Table[Card])`
	if broken := describe(compile(t, releasedSource, front), promised).lacks(promised); len(broken) > 0 {
		t.Errorf("a move behind aliases: got the breaks %q", broken)
	}
}

type onlyPackage struct{ *types.Package }

func (o onlyPackage) Import(string) (*types.Package, error) { return o.Package, nil }

// compile gives a public package, which may import an internal one.
func compile(t *testing.T, inner, public string) []*types.Package {
	t.Helper()
	files := token.NewFileSet()
	check := func(path, source string, imported *types.Package) *types.Package {
		file, err := parser.ParseFile(files, path, source, 0)
		must(t, err)
		config := types.Config{Importer: onlyPackage{imported}, IgnoreFuncBodies: true}
		p, err := config.Check(path, files, []*ast.File{file}, nil)
		must(t, err)
		return p
	}
	return []*types.Package{check("dopusk/public", "package public\n"+public, check("dopusk/internal/inner", "package inner\n"+inner, nil))}
}
