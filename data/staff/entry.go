package staff

import (
	"fmt"
	"slices"
	"strings"
)

// An entry is one record of a directory, from a file or a server.
type entry struct {
	dn, place string
	values    map[string][]string // by attribute, in lower case
	asked     []string            // the attributes that are known to have been asked for, with + for all operational ones
}

var (
	personClasses = []string{"person", "organizationalPerson", "inetOrgPerson", "user", "posixAccount"}
	groupClasses  = []string{"group", "groupOfNames", "groupOfUniqueNames", "groupOfMembers", "posixGroup"}

	// Only these are asked for, so that no password or photograph travels.
	attributes = []string{
		"objectclass", "samaccountname", "uid", "displayname", "cn", "title", "mail", "managedby", "gidnumber",
		"member", "uniquemember", "memberuid", "memberof", "useraccountcontrol", "nsaccountlock", "pwdaccountlockedtime",
		"accountexpires", "primarygroupid", "objectsid", "objectguid", "entryuuid",
	}
)

func (e entry) first(names ...string) string {
	for _, name := range names {
		if values := e.values[strings.ToLower(name)]; len(values) > 0 {
			return oneLine(values[0])
		}
	}
	return ""
}

func (e entry) is(classes ...string) bool {
	return slices.ContainsFunc(e.values["objectclass"], func(has string) bool {
		return slices.ContainsFunc(classes, func(class string) bool { return strings.EqualFold(strings.TrimSpace(has), class) })
	})
}

// isPerson leaves out computers, which Active Directory derives from people.
func (e entry) isPerson() bool { return e.is(personClasses...) && !e.is("computer") }

// isGroup leaves out a person's own POSIX group, which may be the same entry.
func (e entry) isGroup() bool { return e.is(groupClasses...) && !e.isPerson() }

func (e entry) fault(format string, args ...any) error {
	return fmt.Errorf("%s: %s: %s", e.place, e.dn, fmt.Sprintf(format, args...))
}

// A span is the part of a long attribute that Active Directory gives at once, as in member;range=0-1499.
type span struct {
	attribute string
	from      int
	last      bool
}

func parseSpan(name string) (s span, ok bool) {
	attribute, bounds, found := strings.Cut(strings.ToLower(name), ";range=")
	_, err := fmt.Sscanf(bounds, "%d-", &s.from)
	s.attribute, s.last = attribute, strings.HasSuffix(bounds, "-*")
	return s, found && err == nil
}

// checkReferrals passes the partitions that every Active Directory domain refers to, which hold no people.
func checkReferrals(s Source, referrals []string) error {
	for _, referral := range referrals {
		isPartition := slices.ContainsFunc([]string{"/dc=domaindnszones,", "/dc=forestdnszones,", "/cn=configuration,"}, func(start string) bool {
			return strings.Contains(strings.ToLower(referral), start)
		})
		if !isPartition && !s.SkipReferrals {
			return fmt.Errorf("%s: a part of the directory is at %s: import that as a source of its own, and pass --skip-referrals here", s.Place, referral)
		}
	}
	return nil
}
