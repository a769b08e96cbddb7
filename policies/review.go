package policies

import (
	"context"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
)

// reviewQueries are those of an access review.
type reviewQueries struct{ heads, reviewees, rulesEver rego.PreparedEvalQuery }

// ReviewingHeads returns the heads who review the user's grants.
func (p *Policy) ReviewingHeads(ctx context.Context, user string) ([]string, error) {
	return evalAs[[]string](ctx, p.review.heads, ast.NewObject(item("user", ast.StringTerm(user))))
}

// Reviewees returns those of the people whose grants the user may keep or drop.
func (p *Policy) Reviewees(ctx context.Context, user string, people []string) (all []string, err error) {
	for some := range slices.Chunk(people, 200) { // each evaluation has a deadline
		logins := make([]*ast.Term, len(some))
		for i, login := range some {
			logins[i] = ast.StringTerm(login)
		}
		found, err := evalAs[[]string](ctx, p.review.reviewees, ast.NewObject(item("user", ast.StringTerm(user)), item("people", ast.ArrayTerm(logins...))))
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// RulesNaming returns the ids of the rules that cover the user, on whatever days they count.
func (p *Policy) RulesNaming(ctx context.Context, user string) ([]string, error) {
	return evalAs[[]string](ctx, p.review.rulesEver, ast.NewObject(item("user", ast.StringTerm(user))))
}
