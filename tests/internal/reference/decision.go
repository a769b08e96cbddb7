package reference

import (
	"cmp"
	"slices"
	"strings"
)

// Allowed reports whether the user may take the action on the document.
func (ev *Evaluator) Allowed(login, action, designation, date string) bool {
	return ev.allowed(ev.reader(login, date), action, ev.record(designation))
}

func (ev *Evaluator) allowed(r *reader, action string, c *record) bool {
	switch {
	case r == nil || !slices.Contains(Actions, action):
		return false
	case action == ActionRegister:
		// Were the document to matter, the answer would betray hidden cards.
		return r.Role == RoleArchivist || r.Role == RoleAdmin
	case c == nil:
		return false
	case r.Role == RoleAdmin:
		return true
	case action == ActionRelabel || action == ActionDelete:
		return false
	case action == ActionEdit:
		return r.Role == RoleArchivist && ev.allowed(r, ActionCopy, c)
	}
	grants, denials := r.covering(action, c)
	return ev.cleared(r, c.Label) && (r.Role == RoleArchivist || len(grants) > 0) && len(denials) == 0
}

// cleared reports whether the label is not above the reader's clearance.
func (ev *Evaluator) cleared(r *reader, label string) bool {
	labels := ev.enterprise.Labels
	return slices.Index(labels, label) <= slices.Index(labels, cmp.Or(r.Clearance, labels[0]))
}

// covering gives the ids of the reader's rules that cover the action and card.
func (r *reader) covering(action string, c *record) (grants, denials []string) {
	rung := slices.Index(Ladder, action)
	for _, rule := range r.rules {
		if rule.Allow != "" && rung <= slices.Index(Ladder, rule.Allow) && rule.coversCard(c) {
			grants = append(grants, rule.ID)
		}
		if rule.Deny != "" && rung >= slices.Index(Ladder, rule.Deny) && rule.coversCard(c) {
			denials = append(denials, rule.ID)
		}
	}
	return grants, denials
}

func (rule *Rule) inForce(date string) bool {
	return (rule.From == "" || rule.From <= date) && (rule.Until == "" || date <= rule.Until)
}

// coversUser takes the user's groups together with those above them.
func (ev *Evaluator) coversUser(rule *Rule, u *User, groups []string) bool {
	if !rule.Except.IsZero() && rule.Except.matches(u, groups) {
		return false
	}
	heads := func(group string) bool { return u.hasLogin(ev.groups[group].Head) }
	return rule.Who.matches(u, groups) ||
		rule.IncludeHeads && slices.ContainsFunc(ev.withGroupsAbove(rule.Who.Group), heads)
}

func (w Who) matches(u *User, groups []string) bool {
	return (len(w.User) == 0 || slices.ContainsFunc(w.User, u.hasLogin)) &&
		matches(w.Position, u.Position) &&
		matches(w.Group, groups...)
}

func (u *User) hasLogin(login string) bool {
	return strings.EqualFold(u.Login, login)
}

func (rule *Rule) coversCard(c *record) bool {
	what, denial := &rule.What, rule.Deny != ""
	return matches(what.Document, c.Designation) &&
		matches(what.Product, c.allProducts...) &&
		(matches(what.Type, c.Type) || denial && c.Type == Unknown) &&
		(matches(what.Class, c.Class) || denial && c.Class == Unknown) &&
		matches(what.Section, c.Section) &&
		matches(what.Label, c.Label) &&
		matches(what.Status, c.StatusInForce())
}

// matches reports whether the cell is left out or holds one of the values.
func matches(cell []string, values ...string) bool {
	for _, id := range cell {
		if slices.Contains(values, id) {
			return true
		}
	}
	return len(cell) == 0
}

// Rungs gives a function that says of a card, registered or not, how many actions of the ladder each user may take on
// each date. The dates of one user are side by side.
func (ev *Evaluator) Rungs(logins, dates []string) func(Card) []int {
	var readers []*reader
	for _, login := range logins {
		for _, date := range dates {
			readers = append(readers, ev.reader(login, date))
		}
	}
	return func(c Card) []int {
		record, rungs := ev.recordOf(&c), make([]int, len(readers))
		for i, r := range readers {
			for rungs[i] < len(Ladder) && ev.allowed(r, Ladder[rungs[i]], record) {
				rungs[i]++
			}
		}
		return rungs
	}
}
