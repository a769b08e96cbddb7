package mutation

import (
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// regoMutants are the ways to break some modules. Each change is made in place.
type regoMutants struct {
	names
	changes []func()

	file, within string
}

func (m *regoMutants) offer(at *ast.Location, change string, apply func()) {
	m.add(m.file, m.within, string(at.Text), change)
	m.changes = append(m.changes, apply)
}

func (m *regoMutants) module(file string, module *ast.Module) {
	for _, rule := range module.Rules {
		m.file, m.within = file, rule.Head.Ref().GroundPrefix().String()
		for branch := rule; branch != nil; branch = branch.Else {
			if branch.Default {
				m.offer(branch.Head.Location, "is no default", func() {
					module.Rules = slices.DeleteFunc(module.Rules, func(r *ast.Rule) bool { return r == branch })
				})
			} else {
				m.body(branch.Head.Location, &branch.Body)
			}
			m.term(branch.Head.Key)
			m.term(branch.Head.Value)
		}
	}
}

func (m *regoMutants) body(owner *ast.Location, body *ast.Body) {
	m.offer(owner, "never holds", func() { body.Append(ast.NewExpr(ast.BooleanTerm(false))) })
	for _, expr := range *body {
		m.expr(expr)
	}
}

func (m *regoMutants) expr(expr *ast.Expr) {
	_, declares := expr.Terms.(*ast.SomeDecl)
	if !declares && !expr.IsAssignment() { // without these, a variable would be unbound
		if expr.Equal(ast.NewExpr(ast.BooleanTerm(true))) { // the body of a rule that has none
			return
		}
		m.offer(expr.Location, "is dropped", func() { expr.Terms, expr.Negated = ast.BooleanTerm(true), false })
		if !expr.IsEvery() {
			m.offer(expr.Location, "is negated", func() { expr.Negated = !expr.Negated })
		}
	}
	if expr.With != nil {
		m.offer(expr.With[0].Location, "is dropped", func() { expr.With = expr.With[1:] })
	}
	switch terms := expr.Terms.(type) {
	case *ast.Term:
		m.term(terms)
	case []*ast.Term:
		m.call(expr.Location, terms)
	case *ast.SomeDecl:
		for _, symbol := range terms.Symbols {
			if in, ok := symbol.Value.(ast.Call); ok {
				m.term(in[len(in)-1])
			}
		}
	case *ast.Every:
		m.term(terms.Domain)
		m.body(expr.Location, &terms.Body)
	}
}

var regoBounds = map[string]*ast.Builtin{
	ast.LessThan.Name: ast.LessThanEq, ast.LessThanEq.Name: ast.LessThan,
	ast.GreaterThan.Name: ast.GreaterThanEq, ast.GreaterThanEq.Name: ast.GreaterThan,
}

func (m *regoMutants) call(at *ast.Location, call []*ast.Term) {
	if other := regoBounds[call[0].String()]; other != nil {
		m.offer(at, "has "+other.Infix, func() { call[0] = ast.NewTerm(other.Ref()) })
	}
	for _, operand := range call[1:] {
		m.term(operand)
	}
}

func (m *regoMutants) term(term *ast.Term) {
	if term == nil || term.Location == nil {
		return
	}
	become := func(at *ast.Location, change string, value ast.Value) {
		m.offer(at, change, func() { term.Value = value })
	}
	without := func(items []*ast.Term, rebuild func(...*ast.Term) *ast.Term) {
		for i, item := range items {
			become(term.Location, fmt.Sprintf("lacks %s", item.Location.Text), rebuild(slices.Concat(items[:i], items[i+1:])...).Value)
			m.term(item)
		}
	}
	switch value := term.Value.(type) {
	case ast.Boolean:
		become(term.Location, "is flipped", !value)
	case ast.Number:
		n, _ := value.Int()
		become(term.Location, "is one less", ast.IntNumberTerm(n-1).Value)
		become(term.Location, "is one more", ast.IntNumberTerm(n+1).Value)
	case *ast.Array:
		var items []*ast.Term
		value.Foreach(func(item *ast.Term) { items = append(items, item) })
		without(items, ast.ArrayTerm)
	case ast.Set:
		without(value.Slice(), ast.SetTerm)
	case ast.Object:
		for _, key := range value.Keys() {
			become(key.Location, "is no member", value.Diff(ast.NewObject(ast.Item(key, key))))
			m.term(value.Get(key))
		}
	case ast.Call:
		for _, operand := range value[1:] { // as if a step were forgotten: with_parts(what) becomes what
			if !ast.IsConstant(operand.Value) {
				become(term.Location, fmt.Sprintf("is only `%s`", operand.Location.Text), operand.Value)
			}
		}
		m.call(term.Location, value)
	case ast.Ref:
		for _, part := range value {
			m.term(part)
		}
	case *ast.ArrayComprehension:
		m.term(value.Term)
		m.body(term.Location, &value.Body)
	case *ast.SetComprehension:
		m.term(value.Term)
		m.body(term.Location, &value.Body)
	case *ast.ObjectComprehension:
		m.term(value.Value)
		m.body(term.Location, &value.Body)
	}
}
