package staff

import (
	"maps"
	"slices"
	"strings"

	"dopusk/data/edit"
)

const importedKey = "attributes.imported."

// mark is the key under which a user keeps what this source gave, to tell it from what people typed.
func (p *planner) mark(what string) string {
	return importedKey + p.roster.source + "." + what
}

func isDisabled(user edit.Item) bool { return strings.EqualFold(text(user, "disabled"), "true") }

func (p *planner) planUsers() {
	listed := map[string]*person{}
	for _, person := range p.roster.people {
		listed[person.login] = person
	}
	p.findWaiting()
	for _, login := range slices.Sorted(maps.Keys(listed)) {
		p.planUser(listed[login])
	}
	for _, login := range slices.Sorted(maps.Keys(p.users)) {
		if old := p.users[login]; listed[login] == nil && text(old, p.mark("state")) != "" && !isDisabled(old) {
			p.disabled = append(p.disabled, login)
			p.set("user", login, old, edit.Item{
				"disabled": scalar("true"), p.mark("state"): scalar(stateDisabled), p.mark("cause"): several(causeAbsent), p.mark("former"): {},
			})
		}
	}
	if p.stayDisabled != nil {
		p.note("listed, but not disabled by this source, so they stay disabled: %s", some(p.stayDisabled))
	}
	if p.stayLocked != nil {
		p.note("this list could not show what disabled them, so they stay disabled: %s", some(p.stayLocked))
	}
	if p.stayIn != nil {
		p.note("they keep groups that this source does not give: %s", some(p.stayIn))
	}
}

func (p *planner) planUser(person *person) {
	old, want := p.users[person.login], edit.Item{}
	if person.name != "" {
		want["name"] = scalar(person.name)
	}
	if person.email != "" {
		want["email"] = scalar(person.email)
	}
	p.planIdentity(person, old, want)
	p.planPosition(person, old, want)
	if p.roster.hasGroups || old == nil {
		p.planMemberships(person, old, want)
	}
	p.planState(person, old, want)

	switch differs := p.set("user", person.login, old, want); {
	case old == nil:
		p.added++
	case isDisabled(want):
		p.disabled = append(p.disabled, person.login)
	case differs, p.renamed[person.login]:
		p.changed++
	}
}

func (p *planner) planPosition(person *person, old, want edit.Item) {
	switch {
	case person.position != "":
		id := scalar(p.named(p.positions, person.position))
		want["position"], want[p.mark("position")] = id, id
	case old == nil, p.roster.hasPositions && text(old, "position") == text(old, p.mark("position")):
		want["position"], want[p.mark("position")] = scalar(p.named(p.positions, p.DefaultPosition)), edit.Value{}
	}
}

func (p *planner) planMemberships(person *person, old, want edit.Item) {
	var given []string
	for _, key := range person.units {
		given = append(given, p.groupIDs[key])
	}
	byHand := slices.DeleteFunc(slices.Clone(old["groups"].Texts), func(id string) bool {
		return slices.Contains(old[p.mark("groups")].Texts, id) || slices.Contains(given, id)
	})
	if len(byHand) == 0 && (len(given) == 0 || person.ungrouped) {
		given = append(given, p.named(p.groups, p.DefaultGroup))
	}
	if len(byHand) > 0 && text(old, p.mark("state")) == "" {
		p.stayIn = append(p.stayIn, person.login+" in "+strings.Join(byHand, ", "))
	}
	given = sorted(given)
	if all := slices.Concat(byHand, given); !slices.Equal(sorted(all), sorted(old["groups"].Texts)) {
		want["groups"] = several(all...)
	}
	want[p.mark("groups")] = several(given...)
}

func sorted(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }
