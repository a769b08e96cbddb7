package peers

import (
	"fmt"
	"iter"
	"strings"

	"github.com/cedar-policy/cedar-go"
)

// Cedar gives cedar-go twice: as it comes, when it evaluates every policy, and behind an index
// of ours that hands it only the policies which begin with one of the user's roles.
//
// Groups and wholes are sets that are worked out beforehand, because `in` walks the hierarchy anew for each policy.
func Cedar(r *Rules) (whole, sliced Decider, err error) {
	var all cedarPolicies
	byRole := map[string]cedarPolicies{}
	for i, c := range r.clauses {
		p := cedarPolicy{cedar.PolicyID(fmt.Sprint(i)), new(cedar.Policy)}
		if err := p.UnmarshalCedar([]byte(cedarText(c))); err != nil {
			return whole, sliced, fmt.Errorf("%s: %w", cedarText(c), err)
		}
		all = append(all, p)
		for _, role := range c.who[0] {
			byRole[role] = append(byRole[role], p)
		}
	}
	roles, users := map[string][]string{}, map[string]cedar.Entity{}
	for _, user := range r.users {
		roles[user] = r.rolesOf(user)
		users[user] = cedarEntity("User", user, cedar.RecordMap{"roles": cedarSet(roles[user])})
	}
	context := cedar.NewRecord(cedar.RecordMap{"today": cedarDay(r.today)})

	decide := func(policies cedarPolicies, q Question) (bool, error) {
		c := q.Card
		entities := &cedarEntities{users[q.User], cedarEntity("Card", c.Designation, cedar.RecordMap{
			"designation": cedar.String(c.Designation), "products": cedarSet(r.wholes.closure(c.Products...)),
			"kind": cedar.String(c.Type), "section": cedar.String(c.Section), "class": cedar.String(c.Class), "label": cedar.String(c.Label),
		})}
		decision, diagnostic := cedar.Authorize(policies, entities, cedar.Request{
			Principal: entities.user.UID, Action: cedar.NewEntityUID("Action", cedar.String(q.Action)), Resource: entities.card.UID, Context: context,
		})
		if len(diagnostic.Errors) > 0 {
			return false, fmt.Errorf("%v", diagnostic.Errors[0])
		}
		return decision == cedar.Allow, nil
	}
	whole = Decider{"cedar-go", func(q Question) (bool, error) { return decide(all, q) }}
	sliced = Decider{"cedar-go behind an index of ours", func(q Question) (bool, error) {
		var slice cedarPolicies
		for _, role := range roles[q.User] {
			slice = append(slice, byRole[role]...)
		}
		return decide(slice, q)
	}}
	return whole, sliced, nil
}

// cedarText leaves the scope open, so that the test which most policies fail comes first.
func cedarText(c clause) string {
	var tests []string
	add := func(cell []string, test string) {
		alternatives := make([]string, len(cell))
		for i, id := range cell {
			alternatives[i] = fmt.Sprintf(test, id)
		}
		if len(cell) > 0 {
			tests = append(tests, "("+strings.Join(alternatives, " || ")+")")
		}
	}
	for _, cell := range c.who {
		add(cell, "principal.roles.contains(%q)")
	}
	add(c.what.Product, "resource.products.contains(%q)")
	add(c.what.Document, "resource.designation == %q")
	add(c.what.Type, "resource.kind == %q")
	add(c.what.Section, "resource.section == %q")
	add(c.what.Class, "resource.class == %q")
	add(c.what.Label, "resource.label == %q")
	add(c.actions, "action == Action::%q")
	if c.from != "" {
		tests = append(tests, fmt.Sprintf("context.today >= %d", cedarDay(c.from)))
	}
	if c.until != "" {
		tests = append(tests, fmt.Sprintf("context.today <= %d", cedarDay(c.until)))
	}
	effect := "permit"
	if c.deny {
		effect = "forbid"
	}
	// Nested to the right, a failed first test is the end of it.
	return fmt.Sprintf("%s (principal, action, resource) when { %s && (%s) };", effect, tests[0], strings.Join(tests[1:], " && "))
}

// cedarDay turns 2026-06-01 into 20260601.
func cedarDay(date string) (day cedar.Long) {
	for _, digit := range strings.ReplaceAll(date, "-", "") {
		day = day*10 + cedar.Long(digit-'0')
	}
	return day
}

func cedarSet(ids []string) cedar.Set {
	values := make([]cedar.Value, len(ids))
	for i, id := range ids {
		values[i] = cedar.String(id)
	}
	return cedar.NewSet(values...)
}

func cedarEntity(kind cedar.EntityType, id string, attributes cedar.RecordMap) cedar.Entity {
	return cedar.Entity{UID: cedar.NewEntityUID(kind, cedar.String(id)), Attributes: cedar.NewRecord(attributes)}
}

// cedarEntities are all that one request needs, and are quicker to search than a map.
type cedarEntities struct{ user, card cedar.Entity }

func (e *cedarEntities) Get(uid cedar.EntityUID) (cedar.Entity, bool) {
	if uid == e.user.UID {
		return e.user, true
	}
	return e.card, uid == e.card.UID
}

type cedarPolicy struct {
	id cedar.PolicyID
	*cedar.Policy
}

// cedarPolicies are quicker to go through than a PolicySet, which is a map.
type cedarPolicies []cedarPolicy

func (policies cedarPolicies) All() iter.Seq2[cedar.PolicyID, *cedar.Policy] {
	return func(yield func(cedar.PolicyID, *cedar.Policy) bool) {
		for _, p := range policies {
			if !yield(p.id, p.Policy) {
				return
			}
		}
	}
}
