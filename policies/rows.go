package policies

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/classify"
	"dopusk/data/access"
)

// A rowPool turns the policy's scopes into Go values. A rule of the access map gives the same row
// to everyone whom it covers, so scopes share it, and ten thousand of them fit in a few megabytes.
type rowPool struct {
	model  *access.Model
	byRule sync.Map // rule id to *access.Row
}

// scopes deals the rows of data.archive.reach out by action, as data.archive.scope does.
func (p *rowPool) scopes(reach *ast.Term) (access.Scopes, error) {
	faults, err := listOf(member(reach, "faults"), text)
	if err != nil {
		return nil, err
	} else if len(faults) > 0 {
		return nil, errors.New(faults[0])
	}
	hidden, err := listOf(member(reach, "hidden_products"), text)
	if err != nil {
		return nil, err
	}
	slices.Sort(hidden)
	scopes := make(access.Scopes, len(access.Actions))
	for _, action := range access.Actions {
		scopes[action] = &access.Scope{Grants: []*access.Row{}, Denials: []*access.Row{}, HiddenProducts: hidden}
	}
	for name, rowsOf := range map[string]func(*access.Scope) *[]*access.Row{
		"grants":  func(s *access.Scope) *[]*access.Row { return &s.Grants },
		"denials": func(s *access.Scope) *[]*access.Row { return &s.Denials },
	} {
		_, err := listOf(member(reach, name), func(term *ast.Term) (*access.Row, error) {
			row, err := p.row(term)
			actions, fault := listOf(member(term, "actions"), text)
			for _, action := range actions {
				rows := rowsOf(scopes[access.Action(action)])
				*rows = append(*rows, row)
			}
			return row, errors.Join(err, fault)
		})
		if err != nil {
			return nil, err
		}
	}
	return scopes, nil
}

func (p *rowPool) row(term *ast.Term) (*access.Row, error) {
	id, err := text(member(term, "rule"))
	if err != nil {
		return nil, err
	}
	if known, ok := p.byRule.Load(id); ok {
		return known.(*access.Row), nil
	}
	row := &access.Row{Rule: id}
	if row.What, err = what(member(term, "what")); err != nil {
		return nil, fmt.Errorf("rule %q: %w", id, err)
	}
	if p.model.Rules[id] != nil {
		p.byRule.Store(id, row)
		return row, nil
	}
	for _, typed := range row.What.Document { // it would match no card, and so a denial would be skipped
		if normal := classify.Parse(typed).Normal; normal != typed {
			return nil, fmt.Errorf("the site's rule %q names the document %q, whose normal form is %q", id, typed, normal)
		}
	}
	return row, nil
}

func what(term *ast.Term) (w access.What, err error) {
	object, ok := term.Value.(ast.Object)
	if !ok {
		return w, malformed(term, "an object")
	}
	cells := map[ast.Value]*[]string{
		ast.String("document"): &w.Document, ast.String("product"): &w.Product, ast.String("type"): &w.Type,
		ast.String("section"): &w.Section, ast.String("class"): &w.Class, ast.String("label"): &w.Label,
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
