package staff

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"dopusk/data/access"
)

const accountDisabled = 0x2 // in userAccountControl

// A directory turns entries into a roster. Its maps are keyed by DNs in normal form.
type directory struct {
	*Roster
	loginAttributes []string
	people          map[string]*person
	logins          map[string]entry
	unitDNs         map[string]string   // by id
	memberOf        map[string][]string // the ids of the groups that list a person or a group
	problems        []error
}

type parsedEntry struct {
	entry
	name *ldap.DN
}

func fromEntries(s Source, entries []entry) (*Roster, error) {
	d := directory{
		Roster:          &Roster{source: s.Name, units: map[string]*unit{}, hasPositions: true, hasGroups: true},
		loginAttributes: []string{"sAMAccountName", "uid"},
		people:          map[string]*person{}, logins: map[string]entry{}, unitDNs: map[string]string{}, memberOf: map[string][]string{},
	}
	if s.LoginAttribute != "" {
		d.loginAttributes = []string{s.LoginAttribute}
	}
	var parsed []parsedEntry
	for _, e := range entries {
		if name := d.parse(e, e.dn); name != nil {
			parsed = append(parsed, parsedEntry{e, name})
		}
	}
	d.addPeople(parsed)
	d.addGroups(parsed)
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

func normal(rdns []*ldap.RelativeDN) string {
	return strings.ToLower(oneLine((&ldap.DN{RDNs: rdns}).String()))
}

func (d *directory) addPeople(entries []parsedEntry) {
	var nameless, unsure []string
	for _, e := range entries {
		if !e.isPerson() {
			continue
		}
		p := &person{
			login: access.Login(e.first(d.loginAttributes...)), name: e.first("displayName", "cn"), position: e.first("title"),
			disabled: d.isDisabled(e.entry), unsure: e.hidesState(),
		}
		if p.login == "" {
			nameless = append(nameless, e.dn)
			continue
		}
		if other, taken := d.logins[p.login]; taken {
			d.problems = append(d.problems, e.fault("the login %s also belongs to %s", p.login, other.dn))
		}
		if p.unsure {
			unsure = append(unsure, p.login)
		}
		if id := d.department(e.entry, e.name.RDNs[1:]); id != "" {
			p.units = []string{id}
		}
		d.logins[p.login], d.people[normal(e.name.RDNs)], d.Roster.people = e.entry, p, append(d.Roster.people, p)
	}
	if nameless != nil {
		d.note("left out, with no %s: %s", strings.Join(d.loginAttributes, " or "), some(nameless))
	}
	if unsure != nil {
		d.note("with no userAccountControl, these may be disabled in the directory: %s", some(unsure))
	}
}

func (d *directory) isDisabled(e entry) bool {
	if text := e.first("userAccountControl"); text != "" {
		flags, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			d.problems = append(d.problems, e.fault("userAccountControl %q is not a number", text))
		}
		return flags&accountDisabled != 0
	}
	const lockedForGood = "000001010000Z" // any other time is a few wrong passwords
	return strings.EqualFold(e.first("nsAccountLock"), "true") || e.first("pwdAccountLockedTime") == lockedForGood
}

func isOU(rdn *ldap.RelativeDN) bool { return strings.EqualFold(rdn.Attributes[0].Type, "ou") }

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
	id = d.source
	for _, rdn := range slices.Backward(rdns) {
		kind, value := strings.ToLower(rdn.Attributes[0].Type), slashes.Replace(strings.ToLower(oneLine(rdn.Attributes[0].Value)))
		if isOU(rdn) {
			id += "/" + value
		} else if kind != "dc" {
			id += "/" + kind + "=" + value
		}
	}
	if dn := normal(rdns); d.units[id] == nil {
		d.units[id], d.unitDNs[id] = &unit{name: oneLine(rdns[0].Attributes[0].Value), top: true}, dn
	} else if d.unitDNs[id] != dn {
		d.problems = append(d.problems, e.fault("%s and %s would both be the group %s: import each domain under its own --source-name", dn, d.unitDNs[id], id))
	}
	return id
}

var uniqueSuffix = regexp.MustCompile(`#'[01]*'B$`)

func (d *directory) addGroups(entries []parsedEntry) {
	byLogin, byGID, known := map[string][]string{}, map[string][]string{}, map[string]bool{}
	for _, e := range entries {
		known[normal(e.name.RDNs)] = true
	}
	var strangers []string
	for _, e := range entries {
		if e.is("organizationalUnit") && isOU(e.name.RDNs[0]) {
			u := d.units[d.department(e.entry, e.name.RDNs)]
			if head := d.parse(e.entry, e.first("managedBy")); head != nil && d.people[normal(head.RDNs)] != nil {
				u.head = d.people[normal(head.RDNs)].login
			}
		} else if e.is(groupClasses...) && !e.isPerson() {
			id := d.unit(e.entry, e.name.RDNs)
			for _, text := range slices.Concat(e.values["member"], e.values["uniquemember"]) {
				if member := d.parse(e.entry, uniqueSuffix.ReplaceAllString(text, "")); member != nil {
					dn := normal(member.RDNs)
					if d.memberOf[dn] = append(d.memberOf[dn], id); !known[dn] && len(d.memberOf[dn]) == 1 {
						strangers = append(strangers, text)
					}
				}
			}
			for _, login := range e.values["memberuid"] {
				byLogin[access.Login(login)] = append(byLogin[access.Login(login)], id)
			}
			if gid := e.first("gidNumber"); gid != "" && e.is("posixGroup") {
				byGID[gid] = append(byGID[gid], id)
			}
		}
	}
	for _, e := range entries {
		dn := normal(e.name.RDNs)
		if d.people[dn] != nil {
			d.memberOf[dn] = slices.Concat(d.memberOf[dn], byLogin[access.Login(e.first("uid"))], byGID[e.first("gidNumber")])
		} else if !e.is(groupClasses...) {
			continue
		}
		for _, text := range e.values["memberof"] { // the only trace of a group that lies outside the base DN
			if group := d.parse(e.entry, text); group != nil {
				d.memberOf[dn] = append(d.memberOf[dn], d.unit(e.entry, group.RDNs))
			}
		}
	}
	if strangers != nil {
		d.note("left out of their groups, since they are not among the entries read: %s", some(strangers))
	}
}
