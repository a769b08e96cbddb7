package policies

import (
	"context"
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"

	"dopusk/data/access"
)

// OffersGrants reports whether site policy has any rule that could add a grant.
func (p *Policy) OffersGrants() bool { return p.siteDefines("allow") }

// OffersRows reports whether site policy has any rule that could add a grant or a denial.
func (p *Policy) OffersRows() bool { return p.siteDefines("allow") || p.siteDefines("deny") }

func (p *Policy) siteDefines(effect string) bool {
	rows := sitePath.Append(ast.InternedTerm(effect))
	for _, module := range p.site {
		for _, rule := range module.Rules {
			if path := module.Package.Path.Extend(rule.Head.Ref().GroundPrefix()); path.HasPrefix(rows) {
				return true
			}
		}
	}
	return false
}

// LacksContext reports whether site policy reads a context, and the question has none.
func (p *Policy) LacksContext(q Question) bool {
	return q.Context == nil && (p.reads.wholeContext || len(p.reads.context) > 0)
}

const offersQuery = `[rule |
	some effect, rows in data.archive.offered
	some row in rows
	rule := {"id": row.rule, effect: row.action, "what": data.archive.cells(row.what), "reason": sprintf("%v", [object.get(row, "reason", "")])}
]`

// Offers returns the rows that site policy offers for the question, as they were written, in the
// form of rules. They are for showing, so ask only once [Policy.Scopes] has found them well formed.
func (p *Policy) Offers(ctx context.Context, q Question) ([]*access.Rule, error) {
	if len(p.site) == 0 {
		return nil, nil
	}
	input, err := q.input()
	if err != nil {
		return nil, err
	}
	query, err := rego.New(
		rego.Query(offersQuery), rego.Compiler(p.compiler), rego.Capabilities(capabilities()), rego.Store(p.store),
		rego.StrictBuiltinErrors(true),
		rego.GenerateJSON(func(term *ast.Term, _ *rego.EvalContext) (any, error) { return term, nil }),
	).PrepareForEval(ctx)
	if err != nil {
		return nil, err
	}
	rules, err := evalAs[[]*access.Rule](ctx, query, input)
	places := placesOfIDs(p.site)
	for _, rule := range rules {
		rule.Place = places[rule.ID]
	}
	return rules, err
}

// placesOfIDs finds where each text stands. A text that is some object's `rule` is placed there.
func placesOfIDs(modules map[string]*ast.Module) map[string]access.Place {
	anywhere, asRule := map[string]access.Place{}, map[string]access.Place{}
	note := func(places map[string]access.Place, term *ast.Term) {
		if id, ok := term.Value.(ast.String); ok && term.Location != nil && places[string(id)].File == "" {
			places[string(id)] = placeOf(term.Location)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		ast.WalkTerms(modules[name], func(term *ast.Term) bool {
			note(anywhere, term)
			if _, ok := term.Value.(ast.Object); ok {
				note(asRule, member(term, "rule"))
			}
			return false
		})
	}
	maps.Copy(anywhere, asRule)
	return anywhere
}

// PlaceOfBuiltin tells where the built-in policy makes the row of a role or of the clearance.
func PlaceOfBuiltin(id string) access.Place {
	modules, _ := builtinModules() // no policy compiles if this fails
	return placesOfIDs(modules)[id]
}
