package policies

import (
	"context"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
)

// An offer is a row as site policy gives it.
type offer struct {
	effect, id string
	row        *ast.Term // nil if it depends on the time or the context in more than whether it is there
	condition  string
}

// timelessOffers evaluates site policy as far as it can be without the time and the context.
func (p *Policy) timelessOffers(ctx context.Context, login string) (offers []offer, err error) {
	if !p.reads.site {
		return nil, nil
	}
	input, err := Question{User: login}.input()
	if err != nil {
		return nil, err
	}
	varies := p.reads.calendar || p.reads.hour || p.reads.wholeContext || len(p.reads.context) > 0
	input.Insert(ast.InternedTerm("ask"), ast.BooleanTerm(!varies))
	answer, err := eval(ctx, p.timeless.offered, input)
	if err != nil || member(answer, "bound").Equal(ast.ArrayTerm()) {
		return nil, err
	}
	for _, effect := range effects {
		var more []offer
		if varies {
			more = p.partialOffers(ctx, login, effect)
		} else if more, err = listOf(member(member(answer, "rows").Get(ast.InternedTerm(0)), effect), func(row *ast.Term) (offer, error) {
			return offer{effect: effect, row: row}, nil
		}); err != nil {
			return nil, err
		}
		offers = append(offers, more...)
	}
	return offers, ctx.Err()
}

func (p *Policy) partialOffers(ctx context.Context, login, effect string) (offers []offer) {
	p.timeless.turn.Lock()
	defer p.timeless.turn.Unlock()
	ctx, cancel := context.WithTimeout(ctx, deadline)
	defer cancel()
	left, err := p.timeless.partial[effect].Partial(ctx, rego.EvalParsedInput(ast.NewObject(item("user", ast.StringTerm(login)))))
	if err != nil {
		return []offer{{effect: effect, id: "site." + effect, condition: p.conditionOf(ast.NewBody(ast.NewExpr(ast.NewTerm(sitePath.Append(ast.StringTerm(effect))))), nil)}}
	}
	for _, query := range left.Queries {
		o, rest := offer{effect: effect, id: "site." + effect}, query
		if i := slices.IndexFunc(query, func(e *ast.Expr) bool { return boundRow(e) != nil }); i >= 0 {
			row := boundRow(query[i])
			if id, isText := member(row, "rule").Value.(ast.String); isText {
				o.id = string(id)
			}
			if o.row = withoutReason(row).Copy(); o.row.IsGround() && !ast.ContainsRefs(o.row) && !ast.ContainsClosures(o.row) && !hasCall(o.row) {
				rest = slices.Delete(slices.Clone(query), i, i+1)
			} else {
				o.row = nil
			}
		}
		if len(rest) > 0 {
			o.condition = p.conditionOf(rest, left.Support)
		}
		offers = append(offers, o)
	}
	return offers
}

// boundRow returns the value that an expression gives to the query's variable, if it does.
func boundRow(e *ast.Expr) *ast.Term {
	if !e.IsEquality() || e.Negated || len(e.With) > 0 {
		return nil
	}
	for i := range 2 {
		if _, isObject := e.Operand(1 - i).Value.(ast.Object); isObject && e.Operand(i).Equal(ast.VarTerm("row")) {
			return e.Operand(1 - i)
		}
	}
	return nil
}

func withoutReason(row *ast.Term) *ast.Term {
	return ast.NewTerm(row.Value.(ast.Object).Diff(ast.NewObject(item("reason", ast.NullTerm()))))
}

func hasCall(term *ast.Term) (found bool) {
	ast.WalkTerms(term, func(t *ast.Term) bool {
		_, isCall := t.Value.(ast.Call)
		found = found || isCall
		return found
	})
	return found
}
