package diff

import (
	"maps"
	"reflect"
	"slices"

	"dopusk/data/access"
	"dopusk/internal/cells"
)

// affectedUsers returns, in order, those of the logins whose access may differ, and those of them who are alike.
func (c *comparison) affectedUsers(logins []string) ([]string, cohorts) {
	if c.siteMayDiffer() || c.edits[labelsID] != nil {
		return logins, cohorts{}
	}
	byRule, changes := c.new.staff.Named(), c.ruleChanges()
	for _, change := range changes {
		before, after := c.old.peopleOf(change.old), c.new.peopleOf(change.new)
		if change.onlyPeople {
			before, after = before.Minus(after), after.Minus(before)
		}
		byRule = byRule.Plus(before.Plus(after))
	}
	var edited []string
	groupEdited := false
	for id := range c.edits {
		groupEdited = groupEdited || id.Kind == "group"
	}
	for _, login := range logins {
		if c.edits[access.ID{Kind: "user", ID: login}] != nil || groupEdited && !c.old.membership(login).equal(c.new.membership(login)) {
			edited = append(edited, login)
		}
	}
	others := slices.DeleteFunc(c.new.staff.Logins(byRule), func(login string) bool {
		_, isEdited := slices.BinarySearch(edited, login)
		return isEdited
	})
	affected := slices.Sorted(slices.Values(slices.Concat(edited, others)))
	if c.new.Policy.OffersRows() { // a site's row may have the id of a rule that comes or goes
		return affected, cohorts{}
	}
	return affected, c.newCohorts(others, changes)
}

// A ruleChange is a rule that may give another row, or give it to other people. It is nil on a side that lacks it.
type ruleChange struct {
	id         string
	old, new   *access.Rule
	onlyPeople bool // the row is the same for those whom it covers on both sides
}

func (c *comparison) ruleChanges() (changes []ruleChange) {
	changedIDs := c.changedIDs()
	for _, id := range keysOfBoth(c.old.Model.Rules, c.new.Model.Rules) {
		a, b := c.old.Model.Rules[id], c.new.Model.Rules[id]
		sameRow := a != nil && b != nil && a.Allow == b.Allow && a.Deny == b.Deny && reflect.DeepEqual(a.What, b.What) &&
			c.old.inForce(a) == c.new.inForce(b) && !namesAny(cells.What(b.What).WithUnknown(), changedIDs)
		if !sameRow || c.edits[access.ID{Kind: "rule", ID: id}] != nil {
			changes = append(changes, ruleChange{id, a, b, sameRow})
		}
	}
	return changes
}

// changedIDs returns the ids that stand for other cards in a rule, where a product also stands for its parts.
func (c *comparison) changedIDs() map[access.ID]bool {
	ids := map[access.ID]bool{}
	var add func(id access.ID)
	add = func(id access.ID) {
		if ids[id] {
			return
		}
		if ids[id] = true; id.Kind == "product" {
			for _, whole := range slices.Concat(c.old.Model.Wholes(id.ID), c.new.Model.Wholes(id.ID)) {
				add(access.ID{Kind: "product", ID: whole})
			}
		}
	}
	for id := range c.reclassified {
		add(id)
	}
	for id, edit := range c.edits {
		if id.Kind == "product" && edit.touches("parts") {
			add(id)
		}
	}
	return ids
}

func (s *side) inForce(rule *access.Rule) bool { return rule.CountsOn(s.date()) }

func keysOfBoth[T any](a, b map[string]T) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}
