package diff

import (
	"maps"
	"reflect"
	"slices"

	"dopusk/data/access"
)

// touched returns, in order, every user whose access may differ.
func (c *comparison) touched() []string {
	logins := keysOfBoth(c.old.Model.Users, c.new.Model.Users)
	if c.stirsSite() || c.edits[labelsID] != nil {
		return logins
	}
	changes := c.ruleChanges()
	return slices.DeleteFunc(logins, func(login string) bool {
		if c.edits[access.ID{Kind: "user", ID: login}] != nil {
			return false
		}
		before, after := c.old.standing(login), c.new.standing(login)
		return maps.Equal(before.within, after.within) && maps.Equal(before.over, after.over) &&
			!slices.ContainsFunc(changes, func(r ruleChange) bool {
				was, is := before.isUnder(r.old), after.isUnder(r.new)
				return was != is || is && !r.onlyPeople
			})
	})
}

// A ruleChange is a rule that may give another row, or give it to other people. It is nil on a side that lacks it.
type ruleChange struct {
	old, new   *access.Rule
	onlyPeople bool // the row is the same for those whom it covers on both sides
}

func (c *comparison) ruleChanges() (changes []ruleChange) {
	shifted := c.shifted()
	for _, id := range keysOfBoth(c.old.Model.Rules, c.new.Model.Rules) {
		a, b := c.old.Model.Rules[id], c.new.Model.Rules[id]
		sameRow := a != nil && b != nil && a.Allow == b.Allow && a.Deny == b.Deny && reflect.DeepEqual(a.What, b.What) &&
			c.old.inForce(a) == c.new.inForce(b) && !names(b.What, shifted)
		if !sameRow || c.edits[access.ID{Kind: "rule", ID: id}] != nil {
			changes = append(changes, ruleChange{a, b, sameRow})
		}
	}
	return changes
}

// shifted returns the ids that stand for other cards in a rule, where a product also stands for its parts.
func (c *comparison) shifted() map[access.ID]bool {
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
	for id := range c.moved {
		add(id)
	}
	for id, edit := range c.edits {
		if id.Kind == "product" && edit.touches("parts") {
			add(id)
		}
	}
	return ids
}

// names takes a cell of types or classes to name the unknown one too, as a denial's does.
func names(what access.What, ids map[access.ID]bool) bool {
	return slices.ContainsFunc(named(what), func(id access.ID) bool {
		return ids[id] || (id.Kind == "type" || id.Kind == "class") && ids[access.ID{Kind: id.Kind, ID: "unknown"}]
	})
}

func (s *side) inForce(rule *access.Rule) bool {
	return rule.From <= s.date() && (rule.Until == "" || s.date() <= rule.Until)
}

func keysOfBoth[T any](a, b map[string]T) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}
