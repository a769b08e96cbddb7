package policies

import (
	"bytes"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"

	"dopusk/classify"
	"dopusk/data/access"
)

// newStore also returns data.access, which nobody may change.
func newStore(model *access.Model, site map[string]*ast.Module) (storage.Store, ast.Object, error) {
	data, err := model.Data()
	if err != nil {
		return nil, nil, err
	}
	value, err := ast.ValueFromReader(bytes.NewReader(data))
	if err != nil {
		return nil, nil, err
	}
	root := ast.NewTerm(value)
	member(root, "index").Value.(ast.Object).Insert(ast.InternedTerm("spellings"), spellings(model, site))
	return inmem.NewFromASTObject(ast.NewObject(item("access", root))), root.Value.(ast.Object), nil
}

// spellings gives the normal form of each text in the site's Rego, as a designation and as a type.
// Rego cannot work one out, and a built-in of our own would not run on a stock OPA.
func spellings(model *access.Model, site map[string]*ast.Module) *ast.Term {
	documents, types := ast.NewObject(), ast.NewObject()
	for _, module := range site {
		ast.WalkTerms(module, func(term *ast.Term) bool {
			if typed, ok := term.Value.(ast.String); ok {
				documents.Insert(term, ast.StringTerm(classify.Parse(string(typed)).Normal))
				if id, known := model.Classifier.TypeID(string(typed)); known {
					types.Insert(term, ast.StringTerm(id))
				}
			}
			return false
		})
	}
	return ast.ObjectTerm(item("document", ast.NewTerm(documents)), item("type", ast.NewTerm(types)))
}
