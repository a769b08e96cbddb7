package staff

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"dopusk/data/edit"
)

// The values of a user's "state" mark. Only a user whom the import disabled may be enabled by it.
const (
	stateKnown    = "known"
	stateDisabled = "disabled"
)

// mark is the key under which a user keeps what this source gave, to tell it from what people typed.
func (p *planner) mark(what string) string {
	return "attributes.imported." + p.roster.source + "." + what
}

func isDisabled(user edit.Item) bool { return strings.EqualFold(text(user, "disabled"), "true") }

func (p *planner) planUsers() {
	listed := map[string]*person{}
	for _, person := range p.roster.people {
		listed[person.login] = person
	}
	for _, login := range slices.Sorted(maps.Keys(listed)) {
		p.planUser(listed[login])
	}
	for _, login := range slices.Sorted(maps.Keys(p.users)) {
		if old := p.users[login]; listed[login] == nil && text(old, p.mark("state")) != "" && !isDisabled(old) {
			p.disabled = append(p.disabled, login)
			p.set("user", login, old, edit.Item{"disabled": scalar("true"), p.mark("state"): scalar(stateDisabled)})
		}
	}
	if p.stayDisabled != nil {
		p.Notes = append(p.Notes, "listed, but not disabled by this source, so they stay disabled: "+some(p.stayDisabled))
	}
	if p.stayIn != nil {
		p.Notes = append(p.Notes, "they keep groups that this source does not give: "+some(p.stayIn))
	}
}

func (p *planner) planUser(person *person) {
	old, want := p.users[person.login], edit.Item{}
	if person.name != "" {
		want["name"] = scalar(person.name)
	}
	p.planPosition(person, old, want)
	if p.roster.hasGroups || old == nil {
		p.planMemberships(person, old, want)
	}

	state := cmp.Or(text(old, p.mark("state")), stateKnown)
	switch {
	case !isDisabled(old) && person.disabled:
		want["disabled"], state = scalar("true"), stateDisabled
	case !isDisabled(old):
		state = stateKnown
	case person.disabled:
	case state == stateDisabled && !person.unsure:
		want["disabled"], state = edit.Value{}, stateKnown
		if role := cmp.Or(text(old, "role"), "user"); role != "user" || text(old, "clearance") != "" {
			p.Notes = append(p.Notes, person.login+" is back, with the old role and clearance: see that it is the same person")
		}
	case state != stateDisabled:
		p.stayDisabled = append(p.stayDisabled, person.login)
	}
	want[p.mark("state")] = scalar(state)

	switch differs := p.set("user", person.login, old, want); {
	case old == nil:
		p.added++
	case isDisabled(want):
		p.disabled = append(p.disabled, person.login)
	case differs:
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
	if len(given)+len(byHand) == 0 {
		given = []string{p.named(p.groups, p.DefaultGroup)}
	}
	if len(byHand) > 0 && text(old, p.mark("state")) == "" {
		p.stayIn = append(p.stayIn, person.login+" in "+strings.Join(byHand, ", "))
	}
	given = sorted(given)
	if all := slices.Concat(byHand, given); !slices.Equal(sorted(all), sorted(old["groups"].Texts)) {
		want["groups"] = edit.Value{Texts: all, List: true}
	}
	want[p.mark("groups")] = edit.Value{Texts: given, List: true}
}

func sorted(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }
