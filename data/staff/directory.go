package staff

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/go-ldap/ldap/v3"

	"dopusk/data/access"
)

// A directory turns entries into a roster. Its maps are keyed by DNs in normal form.
type directory struct {
	*Roster
	loginAttributes []string
	people          map[string]*person
	entries         map[string]entry
	unitIDs         map[string]string
	unitDNs         map[string]string   // by id
	memberOf        map[string][]string // the ids of the groups that list a person or a group
	problems        []error
}

type parsedEntry struct {
	entry
	name *ldap.DN
	id   string
}

func (e parsedEntry) isDepartment() bool { return e.is("organizationalUnit") && isOU(e.name.RDNs[0]) }

func fromEntries(s Source, entries []entry) (*Roster, error) {
	d := directory{
		Roster:          &Roster{source: s.Name, units: map[string]*unit{}, hasPositions: true, hasGroups: true},
		loginAttributes: []string{"sAMAccountName", "uid"},
		people:          map[string]*person{}, entries: map[string]entry{}, unitIDs: map[string]string{},
		unitDNs: map[string]string{}, memberOf: map[string][]string{},
	}
	if s.LoginAttribute != "" {
		d.loginAttributes = []string{s.LoginAttribute}
	}
	parsed := d.index(entries)
	d.addUnits(parsed)
	d.addPeople(parsed, s.Now)
	d.addHeads(parsed)
	d.addMembers(parsed)
	d.addMemberOf(parsed)
	d.addPrimaryGroups(parsed)
	parents := map[string][]string{}
	for id, dn := range d.unitDNs {
		parents[id] = d.memberOf[dn]
	}
	d.plant(parents)
	for dn, p := range d.people {
		p.units = append(p.units, d.lowest(reach(d.memberOf[dn], parents))...)
	}
	return d.Roster, errors.Join(d.problems...)
}

// parse gives nil for an empty DN, which is what a group with no members lists.
func (d *directory) parse(e entry, text string) *ldap.DN {
	name, err := ldap.ParseDN(text)
	if err != nil {
		d.problems = append(d.problems, e.fault("%q is not a DN: %v", text, err))
	}
	if err != nil || len(name.RDNs) == 0 {
		return nil
	}
	return name
}

// index refuses two entries of one name or one identity, since a membership or a right could go to either.
func (d *directory) index(entries []entry) (parsed []parsedEntry) {
	byID := map[string]string{}
	for _, e := range entries {
		name := d.parse(e, e.dn)
		if name == nil {
			continue
		}
		id, err := e.id()
		switch other, twice := d.entries[normal(name.RDNs)]; {
		case err != nil:
			d.problems = append(d.problems, err)
		case twice:
			d.problems = append(d.problems, e.fault("the name cannot be told from %s", other.dn))
		case id != "" && byID[id] != "":
			d.problems = append(d.problems, e.fault("the identity %s also belongs to %s", id, byID[id]))
		}
		byID[id], d.entries[normal(name.RDNs)], parsed = e.dn, e, append(parsed, parsedEntry{e, name, id})
	}
	return parsed
}

// addUnits comes first, so that a group's id is spelt as its own entry is, and not as some link to it.
func (d *directory) addUnits(entries []parsedEntry) {
	for _, e := range entries {
		if e.isDepartment() {
			d.units[d.department(e.entry, e.name.RDNs)].id = e.id
		} else if e.isGroup() {
			d.units[d.unit(e.entry, e.name.RDNs)].id = e.id
		}
	}
}

func (d *directory) addPeople(entries []parsedEntry, now time.Time) {
	var nameless, stateless, plain []string
	logins, inUse := map[string]string{}, locksInUse(entries)
	for _, e := range entries {
		if !e.isPerson() {
			continue
		}
		p := &person{id: e.id, login: access.Login(e.first(d.loginAttributes...)), name: e.first("displayName", "cn"), position: e.first("title")}
		if p.email = e.first("mail"); p.login == "" {
			nameless = append(nameless, e.dn)
			continue
		}
		if other, taken := logins[p.login]; taken {
			d.problems = append(d.problems, e.fault("the login %s also belongs to %s", p.login, other))
		}
		var err error
		if p.locks, err = e.locks(now); err != nil {
			d.problems = append(d.problems, err)
		}
		switch p.shown = e.shownLocks(inUse); {
		case e.hidesState():
			p.unsure, stateless = true, append(stateless, p.login)
		case p.shown == nil:
			p.unsure, plain = p.id == "", append(plain, p.login)
		}
		if id := d.department(e.entry, e.name.RDNs[1:]); id != "" {
			p.units = []string{id}
		}
		logins[p.login], d.people[normal(e.name.RDNs)], d.Roster.people = e.dn, p, append(d.Roster.people, p)
	}
	if nameless != nil {
		d.note("left out, with no %s: %s", strings.Join(d.loginAttributes, " or "), some(nameless))
	}
	if stateless != nil {
		d.note("with no userAccountControl, these may be disabled in the directory: %s", some(stateless))
	}
	if plain != nil {
		d.note("the file would not show if these are locked, so export it with the attributes '*' '+': %s", some(plain))
	}
}

func (d *directory) addHeads(entries []parsedEntry) {
	for _, e := range entries {
		if !e.isDepartment() {
			continue
		}
		if head := d.parse(e.entry, e.first("managedBy")); head != nil && d.people[normal(head.RDNs)] != nil {
			d.units[d.unitIDs[normal(e.name.RDNs)]].head = d.people[normal(head.RDNs)].login
		}
	}
}

// department adds the nearest organisational unit of a DN and those above it.
func (d *directory) department(e entry, rdns []*ldap.RelativeDN) (id string) {
	i := slices.IndexFunc(rdns, isOU)
	if i < 0 {
		return ""
	}
	id = d.unit(e, rdns[i:])
	d.units[id].parent = d.department(e, rdns[i+1:])
	return id
}

var slashes = strings.NewReplacer("%", "%25", "/", "%2f", "=", "%3d")

// unit makes the id from the whole path. An id from the name alone would hand a group's
// rights to whoever can make a namesake somewhere else in the directory.
func (d *directory) unit(e entry, rdns []*ldap.RelativeDN) (id string) {
	dn := normal(rdns)
	if id, known := d.unitIDs[dn]; known {
		return id
	}
	id = d.source
	for _, rdn := range slices.Backward(rdns) {
		kind, value := shortType(rdn.Attributes[0].Type), slashes.Replace(strings.ToLower(oneLine(rdn.Attributes[0].Value)))
		if isOU(rdn) {
			id += "/" + value
		} else if kind != "dc" {
			id += "/" + kind + "=" + value
		}
	}
	if d.units[id] != nil {
		d.problems = append(d.problems, e.fault("%s and %s would both be the group %s: import each domain under its own --source-name", dn, d.unitDNs[id], id))
	}
	d.units[id], d.unitDNs[id], d.unitIDs[dn] = &unit{name: oneLine(rdns[0].Attributes[0].Value), top: true}, dn, id
	return id
}
