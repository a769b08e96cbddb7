package peers

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/casbin/casbin/v2"
	"github.com/casbin/casbin/v2/model"

	"dopusk/tests/internal/reference"
)

// Casbin runs the matcher on every line, so nearly all its time goes to the first test. That one is therefore the
// cheapest and the most telling, and the roles are resolved once for a request, and not by g() on each line.
const casbinModel = `
[request_definition]
r = roles, doc, products, type, section, class, label, today
[policy_definition]
p = role, also, andalso, doc, product, type, section, class, label, from, until, eft
[role_definition]
g = _, _
g2 = _, _
[policy_effect]
e = some(where (p.eft == allow)) && !some(where (p.eft == deny))
[matchers]
m = p.role in r.roles && (holds(p.product, r.products) && holds(p.doc, r.doc) && \
	holds(p.also, r.roles) && holds(p.andalso, r.roles) && holds(p.type, r.type) && holds(p.section, r.section) && \
	holds(p.class, r.class) && holds(p.label, r.label) && p.from <= r.today && r.today <= p.until)
`

// Casbin is sharded into an enforcer for each action, which has a policy line for each role that a clause begins with.
// Groups, heads and parts are in the role managers of one more.
func Casbin(r *Rules) (_ Decider, err error) {
	shards := map[string]*casbin.Enforcer{}
	for _, action := range reference.Ladder {
		if shards[action], err = newEnforcer(); err != nil {
			return Decider{}, err
		}
		if _, err := shards[action].AddPoliciesEx(casbinLines(r.clauses, action)); err != nil {
			return Decider{}, err
		}
	}
	graphs, err := newEnforcer()
	if err != nil {
		return Decider{}, err
	}
	_, errRoles := graphs.AddNamedGroupingPoliciesEx("g", r.roles.pairs())
	_, errParts := graphs.AddNamedGroupingPoliciesEx("g2", r.wholes.pairs())

	resolve := func(graph string, ids ...string) (all []any, err error) {
		for _, id := range ids {
			implied, err := graphs.GetNamedImplicitRolesForUser(graph, id)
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
		allow, err := shards[q.Action].Enforce(roles, c.Designation, products, c.Type, c.Section, c.Class, c.Label, r.today)
		return allow, errors.Join(errRoles, errParts, err)
	}}, errors.Join(errRoles, errParts)
}

func newEnforcer() (*casbin.Enforcer, error) {
	m, err := model.NewModelFromString(casbinModel)
	if err != nil {
		return nil, err
	}
	enforcer, err := casbin.NewEnforcer(m)
	if err == nil {
		enforcer.AddFunction("holds", holds)
	}
	return enforcer, err
}

func casbinLines(clauses []clause, action string) (lines [][]string) {
	for _, c := range clauses {
		if !slices.Contains(c.actions, action) {
			continue
		}
		who, w, effect := slices.Concat(c.who, [][]string{nil, nil}), c.what, "allow"
		if c.deny {
			effect = "deny"
		}
		for _, role := range who[0] {
			line := []string{role}
			for _, cell := range [][]string{who[1], who[2], w.Document, w.Product, w.Type, w.Section, w.Class, w.Label} {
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
