package peers

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/casbin/casbin/v2"
	"github.com/casbin/casbin/v2/model"
)

// Casbin runs the matcher on every line, so nearly all its time goes to the first test. That one is therefore the
// cheapest and the most telling, and the roles are resolved once for a request, and not by g() on each line.
const casbinModel = `
[request_definition]
r = roles, act, doc, products, type, section, class, label, today
[policy_definition]
p = role, also, andalso, act, doc, product, type, section, class, label, from, until, eft
[role_definition]
g = _, _
g2 = _, _
[policy_effect]
e = some(where (p.eft == allow)) && !some(where (p.eft == deny))
[matchers]
m = p.role in r.roles && (holds(p.act, r.act) && holds(p.product, r.products) && holds(p.doc, r.doc) && \
	holds(p.also, r.roles) && holds(p.andalso, r.roles) && holds(p.type, r.type) && holds(p.section, r.section) && \
	holds(p.class, r.class) && holds(p.label, r.label) && p.from <= r.today && r.today <= p.until)
`

// Casbin keeps groups, heads and parts in its role managers, and has a policy line for each role that a clause begins with.
func Casbin(r *Rules) (Decider, error) {
	m, err := model.NewModelFromString(casbinModel)
	if err != nil {
		return Decider{}, err
	}
	enforcer, err := casbin.NewEnforcer(m)
	if err != nil {
		return Decider{}, err
	}
	enforcer.AddFunction("holds", holds)
	_, errLines := enforcer.AddPoliciesEx(casbinLines(r.clauses))
	_, errRoles := enforcer.AddNamedGroupingPoliciesEx("g", r.roles.pairs())
	_, errParts := enforcer.AddNamedGroupingPoliciesEx("g2", r.wholes.pairs())

	resolve := func(graph string, ids ...string) (all []any, err error) {
		for _, id := range ids {
			implied, err := enforcer.GetNamedImplicitRolesForUser(graph, id)
			if err != nil {
				return nil, err
			}
			for _, role := range append(implied, id) {
				all = append(all, role)
			}
		}
		return all, nil
	}
	return Decider{"Casbin", func(q Question) (bool, error) {
		roles, errRoles := resolve("g", "user:"+q.User)
		products, errParts := resolve("g2", q.Card.Products...)
		c := q.Card
		allow, err := enforcer.Enforce(roles, q.Action, c.Designation, products, c.Type, c.Section, c.Class, c.Label, r.today)
		return allow, errors.Join(errRoles, errParts, err)
	}}, errors.Join(errLines, errRoles, errParts)
}

func casbinLines(clauses []clause) (lines [][]string) {
	for _, c := range clauses {
		who, w, effect := slices.Concat(c.who, [][]string{nil, nil}), c.what, "allow"
		if c.deny {
			effect = "deny"
		}
		for _, role := range who[0] {
			line := []string{role}
			for _, cell := range [][]string{who[1], who[2], c.actions, w.Document, w.Product, w.Type, w.Section, w.Class, w.Label} {
				line = append(line, strings.Join(cell, "|"))
			}
			lines = append(lines, append(line, c.from, cmp.Or(c.until, "9999-12-31"), effect))
		}
	}
	return lines
}

// holds reports whether a cell is empty, or has the value or one of the list that follows it.
func holds(args ...any) (any, error) {
	cell, values := args[0].(string), args[1:]
	if list, isList := args[1].([]any); isList {
		values = list
	}
	for id := range strings.SplitSeq(cell, "|") {
		if id == "" || slices.Contains(values, any(id)) {
			return true, nil
		}
	}
	return false, nil
}

func (l links) pairs() (pairs [][]string) {
	for from, all := range l {
		for _, to := range all {
			pairs = append(pairs, []string{from, to})
		}
	}
	return pairs
}
