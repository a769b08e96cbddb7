package diff

import (
	"slices"

	"dopusk/data/access"
)

// A standing is where a user is among the groups. It follows policies/archive/people.rego,
// but only to choose whom to ask the policy about.
type standing struct {
	user         *access.User
	within, over map[string]bool // the groups above the user's own, and those below the ones they head; both inclusive
}

func (s *side) standing(login string) standing {
	user, within := s.Model.Users[login], map[string]bool{}
	if user != nil {
		for _, id := range user.Groups {
			for ; id != ""; id = s.Model.Groups[id].Parent {
				within[id] = true
			}
		}
	}
	return standing{user, within, s.headed[login]}
}

func groupsUnderHeads(model *access.Model) map[string]map[string]bool {
	headed := map[string]map[string]bool{}
	for id, group := range model.Groups {
		for ; group != nil; group = model.Groups[group.Parent] {
			if headed[group.Head] == nil {
				headed[group.Head] = map[string]bool{}
			}
			headed[group.Head][id] = true
		}
	}
	return headed
}

func (s standing) isUnder(rule *access.Rule) bool {
	if rule == nil || s.user == nil || rule.Except != nil && s.isAmong(*rule.Except) {
		return false
	}
	return s.isAmong(rule.Who) || rule.IncludeHeads && anyIn(rule.Who.Group, s.over)
}

func (s standing) isAmong(who access.Who) bool {
	return (who.User == nil || slices.Contains(who.User, s.user.ID)) &&
		(who.Position == nil || slices.Contains(who.Position, s.user.Position)) &&
		(who.Group == nil || anyIn(who.Group, s.within))
}

func anyIn(ids []string, set map[string]bool) bool {
	return slices.ContainsFunc(ids, func(id string) bool { return set[id] })
}
