package policies

import (
	"fmt"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
)

func what(term *ast.Term) (w access.What, err error) {
	object, ok := term.Value.(ast.Object)
	if !ok {
		return w, malformed(term, "an object")
	}
	cells := map[ast.Value]*[]string{
		ast.String("document"): &w.Document, ast.String("product"): &w.Product, ast.String("type"): &w.Type,
		ast.String("section"): &w.Section, ast.String("class"): &w.Class, ast.String("label"): &w.Label, ast.String("status"): &w.Status,
	}
	err = object.Iter(func(key, values *ast.Term) (err error) {
		name, _ := key.Value.(ast.String)
		if cells[name] == nil {
			return malformed(key, "a cell of `what`")
		}
		*cells[name], err = listOf(values, text)
		return err
	})
	return w, err
}

func member(term *ast.Term, key string) *ast.Term {
	if value := term.Get(ast.InternedTerm(key)); value != nil {
		return value
	}
	return ast.NullTerm()
}

// listOf reads an array or a set. Its result is never nil, which in a cell would mean "any".
func listOf[T any](term *ast.Term, read func(*ast.Term) (T, error)) ([]T, error) {
	items, ok := term.Value.(interface {
		Len() int
		Iter(func(*ast.Term) error) error
	})
	if !ok {
		return nil, malformed(term, "a list")
	}
	list := make([]T, 0, items.Len())
	err := items.Iter(func(item *ast.Term) error {
		value, err := read(item)
		list = append(list, value)
		return err
	})
	return list, err
}

func text(term *ast.Term) (string, error) {
	s, ok := term.Value.(ast.String)
	if !ok {
		return "", malformed(term, "a string")
	}
	return string(s), nil
}

func malformed(term *ast.Term, want string) error {
	return fmt.Errorf("the policy gave %v where %s belongs", term, want)
}
