package staff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/table"
)

// unitOf is which department a group is to this source. It is empty if that is not known.
func (p *planner) unitOf(group edit.Item) string {
	id := strings.ToLower(text(group, "unit"))
	if p.roster.byName && !strings.HasPrefix(id, p.roster.source+"/") || !p.roster.byName && strings.Contains(id, "/") {
		return ""
	}
	return id
}

// groupsByUnit leaves out the groups of other sources, which may read the same directory.
func (p *planner) groupsByUnit() map[string][]string {
	others := map[string]bool{}
	for _, user := range p.users {
		for key := range user {
			if rest, isMark := strings.CutPrefix(key, importedKey); isMark {
				source, _, _ := strings.Cut(rest, ".")
				others[source] = source != p.roster.source
			}
		}
	}
	byUnit := map[string][]string{}
	for _, id := range slices.Sorted(maps.Keys(p.groups.items)) {
		source, _, isPath := strings.Cut(id, "/")
		if unit := p.unitOf(p.groups.items[id]); unit != "" && (!isPath || !others[source]) {
			byUnit[unit] = append(byUnit[unit], id)
		}
	}
	return byUnit
}

// matchGroups finds each unit's group: by its identity, and only then by its name.
func (p *planner) matchGroups() {
	keys, byUnit := slices.Sorted(maps.Keys(p.roster.units)), p.groupsByUnit()
	taken := map[string]*unit{}
	for _, key := range keys {
		u := p.roster.units[key]
		if ids := byUnit[u.id]; len(ids) > 1 {
			p.refuse("the groups %s are all the unit %s: leave `unit` to one of them", some(ids), u.id)
		} else if ids != nil {
			p.groupIDs[key], taken[ids[0]] = ids[0], u
		}
	}
	for _, key := range keys {
		u, id := p.roster.units[key], key
		if p.groupIDs[key] != "" {
			continue
		} else if p.roster.byName {
			id = p.find(p.groups, u.name)
		}
		switch other, isNamesake := taken[id], u.id != "" && p.unitOf(p.groups.items[id]) != ""; {
		case isNamesake:
			if limits := p.limits(id); other == nil && limits != nil {
				p.refuse("%s was made anew, and would be free of %s: if it is the same department, give the group %s `unit: %s`, or else take the group out of that",
					u.name, some(limits), id, u.id)
			}
			id = p.freeID(key, u, taken)
		case other != nil:
			p.refuse("%q and %q are both the group %s: use one of them, or give each its identity", other.name, u.name, id)
		}
		p.groupIDs[key], taken[id] = id, u
	}
}

// freeID names a new department whose own name an older one has kept.
func (p *planner) freeID(key string, u *unit, taken map[string]*unit) string {
	if p.roster.byName {
		key = u.name
	}
	id := key
	for n := 2; p.groups.items[id] != nil || taken[id] != nil || n > 2 && p.roster.units[id] != nil; n++ {
		id = fmt.Sprintf("%s (%d)", key, n)
	}
	return id
}

// limits lists what may keep a card from a group's members, and would not from those of a new group in its place.
func (p *planner) limits(id string) (places []string) {
	seen := map[string]bool{}
	for !seen[id] && id != "" {
		seen[id], places = true, append(places, p.names.limiting(id)...)
		if id = text(p.groups.items[id], "parent"); p.roster.byName || strings.HasPrefix(id, p.roster.source+"/") {
			break
		}
	}
	return places
}

// checkRenames refuses what looks like the renaming of a department that has no identity, if that would lift a denial.
func (p *planner) checkRenames(listed map[string]*unit) {
	seen := map[string]bool{}
	for _, person := range p.roster.people {
		fresh := p.freshUnit(person)
		if fresh == "" {
			continue
		}
		for _, id := range p.users[person.login][p.mark("groups")].Texts {
			for ; id != "" && id != p.DefaultGroup && !seen[id]; id = text(p.groups.items[id], "parent") {
				if seen[id] = true; listed[id] != nil && listed[id].parent == "" {
					break // what is above was given by hand, and stays
				}
				isSure := listed[id] != nil || p.unitOf(p.groups.items[id]) != "" && p.roster.units[fresh].id != ""
				if limits := p.names.limiting(id); limits != nil && !isSure {
					p.refuse("%s has gone from %s to the new group %s, which may be the same one renamed, and would be free of %s: "+
						"add the new group by hand, and name it there too if it is the same", person.login, id, p.groupIDs[fresh], some(limits))
				}
			}
		}
	}
}

// freshUnit returns the key of one of a person's units, at any height, that the rules do not have yet.
func (p *planner) freshUnit(person *person) string {
	for _, key := range person.units {
		for ; key != ""; key = p.roster.units[key].parent {
			if p.groups.items[p.groupIDs[key]] == nil {
				return key
			}
		}
	}
	return ""
}

func (p *planner) planGroups() {
	listed := map[string]*unit{}
	for key, id := range p.groupIDs {
		listed[id] = p.roster.units[key]
	}
	p.checkRenames(listed)
	isOurs := func(id string) bool { return listed[id] != nil || strings.HasPrefix(id, p.roster.source+"/") }
	for _, key := range slices.Sorted(maps.Keys(p.roster.units)) {
		u, id, want := p.roster.units[key], p.groupIDs[key], edit.Item{}
		old, exists := p.groups.items[id]
		if !exists && u.name != id || u.id != "" && table.Fold(u.name) != table.Fold(cmp.Or(text(old, "name"), id)) {
			want["name"] = scalar(u.name)
		}
		if u.id != "" && text(old, "unit") == "" {
			want["unit"] = scalar(u.id)
		}
		if u.parent != "" || u.top && isOurs(text(old, "parent")) {
			want["parent"] = scalar(p.groupIDs[u.parent])
		}
		if u.head != "" && u.head != access.Login(text(old, "head")) {
			want["head"] = scalar(u.head)
		}
		p.ensure(p.groups, id, want)
	}
	for _, id := range slices.Sorted(maps.Keys(p.groups.items)) {
		if listed[id] == nil && (isOurs(id) || p.roster.byName && p.unitOf(p.groups.items[id]) != "") {
			p.note("the group %s is no longer in the source: mend the rules that name it, and delete it", id)
		}
	}
}
