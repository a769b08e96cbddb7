package staff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dopusk/data/edit"
)

// idKey is the form in which identities are compared. A spreadsheet drops the zeros before a number.
func idKey(id string) string {
	if id != "" && strings.Trim(id, "0123456789") == "" {
		return cmp.Or(strings.TrimLeft(id, "0"), "0")
	}
	return strings.ToLower(id)
}

// otherIDs returns who a user is to the other sources, by the start of each one's marks.
func (p *planner) otherIDs(user edit.Item) map[string]string {
	ids := map[string]string{}
	for key := range user {
		if marks, isID := strings.CutSuffix(key, ".person"); isID && strings.HasPrefix(key, importedKey) && key != p.mark("person") {
			ids[marks] = text(user, key)
		}
	}
	return ids
}

// isAnothers reports whether a user's `person` came from another source, which numbers people in its own way.
func (p *planner) isAnothers(user edit.Item) bool {
	return slices.Contains(slices.Collect(maps.Values(p.otherIDs(user))), text(user, "person"))
}

// idOf is who the user is to this source. It is empty if that is not known.
func (p *planner) idOf(user edit.Item) string {
	if p.isAnothers(user) {
		return idKey(text(user, p.mark("person")))
	}
	return idKey(text(user, "person"))
}

func (p *planner) planIdentity(person *person, old, want edit.Item) {
	if person.id == "" {
		return
	}
	if idKey(text(old, p.mark("replaced"))) == idKey(person.id) {
		p.refuse("another source gave %s a new holder, and this list still has the person %s: update the list, or if it is right delete %s",
			person.login, person.id, p.mark("replaced"))
	}
	want[p.mark("replaced")] = edit.Value{}
	if old == nil { // a source that lags behind would give the new holder the old one's groups
		for marks, id := range p.otherIDs(p.replaced[person.login]) {
			want[marks+".replaced"] = scalar(id)
		}
	}
	id := person.id
	if !p.isAnothers(old) {
		id = cmp.Or(text(old, "person"), id) // another spelling would end the user's sessions
		want["person"] = scalar(id)
	}
	want[p.mark("person")] = scalar(id)
}

// matchPeople finds each person's user. It plans to delete the users whose logins
// have gone to other people, and then to rename those whose logins have changed.
func (p *planner) matchPeople() {
	logins := map[string][]string{} // by person
	for _, login := range slices.Sorted(maps.Keys(p.users)) {
		if id := p.idOf(p.users[login]); id != "" {
			logins[id] = append(logins[id], login)
		}
	}
	moves := map[string]string{} // new logins by the old
	for _, person := range p.roster.people {
		if found := logins[idKey(person.id)]; len(found) > 1 {
			p.refuse("the users %s are all the person %s: leave `person` to one of them", some(found), person.id)
		} else if found != nil && found[0] != person.login {
			moves[found[0]], p.renamed[person.login] = person.login, true
		}
	}
	var unknown []string
	for _, person := range p.roster.people {
		holder := p.users[person.login]
		switch id := p.idOf(holder); {
		case holder == nil, moves[person.login] != "", id == idKey(person.id):
		case person.id == "":
			unknown = append(unknown, person.login)
		case id != "":
			p.replace(person.login)
		case p.renamed[person.login]:
			p.refuse("%s now has the login %s, which is another user's, and may be the same person's: delete one of the two users", logins[idKey(person.id)][0], person.login)
		}
	}
	if unknown != nil {
		p.refuse("the list does not say who these are, so their logins may have new holders: %s\n"+
			"give their objectGUID, entryUUID or personnel number as before (ldapsearch needs the attributes '*' '+'), or delete their `person` keys", some(unknown))
	}
	for _, old := range slices.Sorted(maps.Keys(moves)) {
		p.rename(old, moves[old])
	}
}

func (p *planner) replace(login string) {
	if places := p.naming(login); places != nil && p.renamed[login] {
		p.refuse("another user is renamed to %s, and would get what was written for the one who had that login: take it out of %s", login, some(places))
	}
	p.replaced[login] = p.users[login]
	p.Ops = append(p.Ops, edit.Op{List: "users", ID: login, Delete: true})
	p.Changes = append(p.Changes, fmt.Sprintf("- user %s: the login has a new holder", login))
}

func (p *planner) rename(old, login string) {
	if places := p.names.beyondRenaming(old); places != nil {
		p.refuse("%s now has the login %s, and the import cannot rename them in %s: change that by hand", old, login, some(places))
	}
	p.Ops = append(p.Ops, edit.Op{List: "users", ID: old, NewLogin: login})
	p.Changes = append(p.Changes, fmt.Sprintf("~ user %s: login %[1]s → %s", old, login))
}

// naming lists what names a login, but for the posts that the source fills itself.
func (p *planner) naming(login string) []string {
	return p.names.ofUser(login, func(group string) bool {
		for key, id := range p.groupIDs {
			if id == group && p.roster.units[key].head != "" {
				return true
			}
		}
		return false
	})
}
