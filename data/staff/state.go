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

// The "cause" mark of a user whom the import disabled lists their locks, or else is one of these.
const (
	causeAbsent  = "absent"
	causeWaiting = "waiting" // for the rules to stop naming a login that has changed hands
)

// isOursToEnable is false once someone has enabled the user by hand, or has chosen to keep them disabled.
func (p *planner) isOursToEnable(user edit.Item) bool {
	return isDisabled(user) && text(user, p.mark("state")) == stateDisabled
}

// formerHolders lists the people for whom the rules that name a login may have been written.
func (p *planner) formerHolders(login string) (ids []string) {
	user, replaced := p.users[login], p.replaced[login]
	if user == nil && replaced != nil {
		user, ids = replaced, []string{p.idOf(replaced)}
	}
	if isDisabled(user) {
		ids = append(ids, user[p.mark("former")].Texts...)
	}
	if ids == nil || p.naming(login) == nil {
		return nil
	}
	return sorted(ids)
}

func (p *planner) findWaiting() {
	p.formerLogins = map[string][]string{}
	for _, login := range sorted(slices.AppendSeq(slices.Collect(maps.Keys(p.users)), maps.Keys(p.replaced))) {
		for _, id := range p.formerHolders(login) {
			p.formerLogins[id] = append(p.formerLogins[id], login)
		}
	}
}

// waits holds back the new holder of a login that the rules name, and its former holder too,
// who under another login would be free of the denials.
func (p *planner) waits(person *person) bool {
	if p.formerHolders(person.login) != nil {
		p.note("%s stays disabled: the login has a new holder, and is still named by %s", person.login, some(p.naming(person.login)))
		return true
	}
	logins := p.formerLogins[idKey(person.id)]
	if logins != nil {
		p.note("%s stays disabled: they had the login %s, which is still named by %s", person.login, logins[0], some(p.naming(logins[0])))
	}
	return logins != nil
}

func (p *planner) planState(person *person, old, want edit.Item) {
	want[p.mark("former")] = several(p.formerHolders(person.login)...)
	causes := person.locks
	switch {
	case old == nil:
		if p.waits(person) && causes == nil {
			causes = []string{causeWaiting}
		}
	case !isDisabled(old):
	case !p.isOursToEnable(old), p.mayBeAnother(person, old):
		if want[p.mark("state")], want[p.mark("cause")] = scalar(stateKnown), several(); causes == nil {
			p.stayDisabled = append(p.stayDisabled, person.login)
		}
		return
	default:
		causes = p.lastingCauses(person, old)
	}
	if want[p.mark("cause")] = several(causes...); causes != nil {
		want["disabled"], want[p.mark("state")] = scalar("true"), scalar(stateDisabled)
		return
	}
	if want[p.mark("state")] = scalar(stateKnown); isDisabled(old) {
		if want["disabled"] = several(); person.id == "" && hasRank(old) {
			p.note("%s is back, with the old role and clearance: see that it is the same person", person.login)
		}
	}
}

// lastingCauses returns why a user whom the import disabled stays so, or nil.
func (p *planner) lastingCauses(person *person, old edit.Item) []string {
	const unknown = "unknown" // an earlier release noted no cause
	before := old[p.mark("cause")].Texts
	if before == nil {
		before = []string{unknown}
	}
	unseen := slices.DeleteFunc(slices.Clone(before), func(cause string) bool {
		isLifted := cause == causeAbsent || cause == causeWaiting || cause == unknown && person.shown != nil || slices.Contains(person.shown, cause)
		return isLifted && !person.unsure
	})
	if len(unseen) > 0 && person.locks == nil {
		p.stayLocked = append(p.stayLocked, person.login)
	}
	causes := sorted(slices.Concat(unseen, person.locks))
	if p.waits(person) && causes == nil {
		return []string{causeWaiting}
	}
	return causes
}

// mayBeAnother is true of a login that comes back with a person, was left before its person was known, and has something to inherit.
func (p *planner) mayBeAnother(person *person, old edit.Item) bool {
	if person.id == "" || p.idOf(old) != "" || person.locks != nil && text(old, p.mark("cause")) != causeAbsent {
		return false
	}
	isByHand := func(key string) bool {
		return strings.HasPrefix(key, "attributes.") && !strings.HasPrefix(key, importedKey)
	}
	if !hasRank(old) && p.naming(person.login) == nil && !slices.ContainsFunc(slices.Collect(maps.Keys(old)), isByHand) &&
		slices.Equal(sorted(old["groups"].Texts), old[p.mark("groups")].Texts) {
		return false
	}
	p.note("%s was disabled before the rules knew who they are: if this is the same person, enable them by hand", person.login)
	return true
}

func hasRank(user edit.Item) bool {
	return cmp.Or(text(user, "role"), "user") != "user" || text(user, "clearance") != ""
}
