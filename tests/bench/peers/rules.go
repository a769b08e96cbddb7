// Package peers sets up the systems that dopusk is measured against, each with the rules of one workload.
// It translates what the workload uses, which leaves out roles, exceptions and hidden products.
package peers

import (
	"cmp"
	"slices"

	"dopusk/data/access"
	"dopusk/tests/internal/reference"
)

// A Question comes with its card already classified, so that no peer pays for looking it up.
type Question struct {
	User, Action string
	Card         access.Document
}

// A Decider answers questions, one at a time.
type Decider struct {
	Name   string
	Decide func(Question) (allow bool, err error)
}

// Rules are an enterprise's rules in the terms that every peer has: roles, and clauses that allow or deny.
type Rules struct {
	today           string
	users, products []string
	clauses         []clause // denials first, at which an engine may stop
	roles           links    // from a user or a role to the roles that it brings
	wholes, parts   links
}

// A clause covers a user who holds a role of each cell of who. It has at least one cell.
type clause struct {
	deny        bool
	who         [][]string
	actions     []string
	what        reference.What
	from, until string
}

const everyone, disabled = "everyone", "disabled"

// Translate takes the day on which the questions will be asked.
func Translate(e *reference.Enterprise, today string) *Rules {
	r := &Rules{today: today, roles: links{}, wholes: links{}, parts: links{}}
	r.addStaff(e)
	for _, p := range e.Products {
		r.products = append(r.products, p.ID)
		for _, part := range p.Parts {
			r.parts.add(p.ID, part)
			r.wholes.add(part, p.ID)
		}
	}
	r.clauses = []clause{{deny: true, who: [][]string{{disabled}}, actions: reference.Ladder}}
	for i, label := range e.Labels[:len(e.Labels)-1] {
		above := reference.What{Label: e.Labels[i+1:]}
		r.clauses = append(r.clauses, clause{deny: true, who: [][]string{{"clearance:" + label}}, actions: reference.Ladder, what: above})
	}
	var grants []clause
	for _, rule := range e.Rules {
		if rule.Deny != "" {
			r.clauses = append(r.clauses, clausesOf(rule)...)
		} else {
			grants = append(grants, clausesOf(rule)...)
		}
	}
	r.clauses = append(r.clauses, grants...)
	return r
}

func (r *Rules) addStaff(e *reference.Enterprise) {
	for _, u := range e.Users {
		r.users = append(r.users, u.Login)
		r.roles.add("user:"+u.Login, everyone, "position:"+u.Position, "clearance:"+cmp.Or(u.Clearance, e.Labels[0]))
		r.roles.add("user:"+u.Login, prefixed("group:", u.Groups)...)
		if u.Disabled {
			r.roles.add("user:"+u.Login, disabled)
		}
	}
	for _, g := range e.Groups {
		if g.Parent != "" { // membership goes up the tree, and headship down
			r.roles.add("group:"+g.ID, "group:"+g.Parent)
			r.roles.add("head:"+g.Parent, "head:"+g.ID)
		}
		if g.Head != "" {
			r.roles.add("user:"+g.Head, "head:"+g.ID)
		}
	}
}

func clausesOf(rule reference.Rule) []clause {
	c := clause{deny: rule.Deny != "", what: rule.What, from: rule.From, until: rule.Until}
	if c.deny {
		c.actions = reference.Ladder[slices.Index(reference.Ladder, rule.Deny):]
	} else {
		c.actions = reference.Ladder[:slices.Index(reference.Ladder, rule.Allow)+1]
	}
	// The cell that fewest people match comes first.
	c.who = [][]string{prefixed("user:", rule.Who.User), prefixed("group:", rule.Who.Group), prefixed("position:", rule.Who.Position)}
	if c.who = slices.DeleteFunc(c.who, func(cell []string) bool { return cell == nil }); len(c.who) == 0 {
		c.who = [][]string{{everyone}}
	}
	if !rule.IncludeHeads {
		return []clause{c}
	}
	heads := c
	heads.who = [][]string{prefixed("head:", rule.Who.Group)}
	return []clause{c, heads}
}

func (r *Rules) rolesOf(user string) []string { return r.roles.closure("user:" + user) }

func prefixed(prefix string, ids []string) (all []string) {
	for _, id := range ids {
		all = append(all, prefix+id)
	}
	return all
}

// links are the edges of a graph without cycles.
type links map[string][]string

func (l links) add(from string, to ...string) { l[from] = append(l[from], to...) }

// closure gives the ids with all that they lead to, each once.
func (l links) closure(ids ...string) []string {
	all := slices.Clone(ids)
	for i := 0; i < len(all); i++ {
		all = append(all, l[all[i]]...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
