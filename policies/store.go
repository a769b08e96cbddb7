package policies

import (
	"reflect"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"
	"golang.org/x/sync/errgroup"

	"dopusk/classify"
	"dopusk/data/access"
)

// A dataset is data.access, which nobody may change: wherever a value is the same as in the
// policy that it was made after, the two share its term.
type dataset struct {
	store    storage.Store
	document ast.Object
	pointed  map[int]pointedTerms // by the member's number
}

func newDataset(model *access.Model, site map[string]*ast.Module, earlier *Policy) dataset {
	var like *ast.Term
	var before dataset
	var makers errgroup.Group
	if earlier != nil {
		like, before = ast.NewTerm(earlier.document), earlier.dataset
		makers.SetLimit(1) // there is little to do, and requests need the other cores
	}
	value := reflect.ValueOf(model.DataValue())
	keys := keysOf(value.Type())
	members, pointed := make([][2]*ast.Term, len(keys)), map[int]pointedTerms{}
	for i, k := range keys {
		maker := newTermMaker(before.pointed[i])
		pointed[i] = maker.pointed
		makers.Go(func() error {
			like := partOf(like, 0, k.key)
			term := maker.term(value.Field(k.index), like)
			if key := ast.InternedTerm("spellings"); k.key.Equal(ast.InternedTerm("index")) {
				term = withMember(term, key, maker.term(reflect.ValueOf(spellings(model, site)), partOf(like, 0, key)))
			}
			members[i] = ast.Item(k.key, term)
			return nil
		})
	}
	_ = makers.Wait() // none fails
	document := ast.NewObject(members...)
	return dataset{inmem.NewFromASTObject(ast.NewObject(item("access", ast.NewTerm(document)))), document, pointed}
}

func withMember(object, key, value *ast.Term) *ast.Term {
	next := ast.NewObject(ast.Item(key, value))
	object.Value.(ast.Object).Foreach(func(k, v *ast.Term) {
		if !k.Equal(key) {
			next.Insert(k, v)
		}
	})
	return ast.NewTerm(next)
}

// spellings gives the normal form of each text in the site's Rego, as a designation and as a type.
// Rego cannot work one out, and a built-in of our own would not run on a stock OPA.
func spellings(model *access.Model, site map[string]*ast.Module) map[string]map[string]string {
	documents, types := map[string]string{}, map[string]string{}
	for _, module := range site {
		ast.WalkTerms(module, func(term *ast.Term) bool {
			if text, ok := term.Value.(ast.String); ok {
				typed := string(text)
				documents[typed] = classify.Parse(typed).Normal
				if id, known := model.Classifier.TypeID(typed); known {
					types[typed] = id
				}
			}
			return false
		})
	}
	return map[string]map[string]string{"document": documents, "type": types}
}

// DifferingData names the members of data.access, such as "users", that the two policies do not have alike.
func (p *Policy) DifferingData(other *Policy) (members []string) {
	p.document.Foreach(func(name, value *ast.Term) {
		// Equal takes 1 for 1.0, which Rego can tell apart.
		if theirs := other.document.Get(name); value != theirs && (!value.Equal(theirs) || value.String() != theirs.String()) {
			members = append(members, string(name.Value.(ast.String)))
		}
	})
	return members
}
