package staff

import (
	"fmt"
	"slices"

	"github.com/go-ldap/ldap/v3"
)

// Of an entry outside the base DN only its identity and its own groups matter: its other members are not staff.
var outsideAttributes = []string{"objectclass", "memberof", "objectsid", "objectguid", "entryuuid"}

// An outsideReader fetches the groups that lie outside the base DN and still hold its people.
type outsideReader struct {
	conn    searcher
	source  Source
	entries []entry
	tried   map[string]bool // DNs in normal form, and SIDs
}

// withOutside adds the departments above the base, the primary groups, and all that memberOf leads to.
func withOutside(conn searcher, s Source, base string, entries []entry) ([]entry, error) {
	name, err := ldap.ParseDN(base)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Place, err)
	}
	r := outsideReader{conn, s, entries, map[string]bool{}}
	for _, e := range entries {
		r.isNew(e.dn)
		r.tried[e.sid()] = true
	}
	domain := name.RDNs
	for ; len(domain) > 0 && shortType(domain[0].Attributes[0].Type) != "dc"; domain = domain[1:] {
		if dn := (&ldap.DN{RDNs: domain}).String(); len(domain) < len(name.RDNs) && isOU(domain[0]) {
			if err := r.fetch(dn, ldap.ScopeBaseObject, anyClass("organizationalUnit")); err != nil {
				return nil, err
			}
		}
	}
	for i := 0; i < len(r.entries); i++ { // it grows meanwhile
		if err := r.follow(r.entries[i], (&ldap.DN{RDNs: domain}).String()); err != nil {
			return nil, err
		}
	}
	return r.entries, nil
}

func (r *outsideReader) follow(e entry, domain string) error {
	if sid := e.primaryGroup(); e.isPerson() && e.sid() != "" && sid != "" && !r.tried[sid] {
		r.tried[sid] = true
		if err := r.fetch(domain, ldap.ScopeWholeSubtree, "(objectSid="+ldap.EscapeFilter(sid)+")"); err != nil {
			return err
		}
	}
	for _, dn := range e.values["memberof"] {
		if !r.tried[dn] && r.isNew(dn) {
			if err := r.fetch(dn, ldap.ScopeBaseObject, anyClass(groupClasses...)); err != nil {
				return err
			}
		}
		r.tried[dn] = true
	}
	return nil
}

// isNew is true once for each name.
func (r *outsideReader) isNew(dn string) bool {
	name, err := ldap.ParseDN(dn)
	if err != nil || r.tried[normal(name.RDNs)] {
		return false
	}
	r.tried[normal(name.RDNs)] = true
	return true
}

// fetch passes over what the server will not give. The group is then reported as not read.
func (r *outsideReader) fetch(dn string, scope int, filter string) error {
	result, err := r.conn.Search(&ldap.SearchRequest{BaseDN: dn, Scope: scope, Filter: filter, Attributes: outsideAttributes})
	if ldap.IsErrorAnyOf(err, ldap.LDAPResultNoSuchObject, ldap.LDAPResultInsufficientAccessRights, ldap.LDAPResultReferral) {
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %s: %w", r.source.Place, dn, err)
	}
	found, err := entriesOf(r.conn, r.source, result)
	for _, e := range slices.DeleteFunc(found, entry.isPerson) {
		if isNew := r.isNew(e.dn); isNew || scope == ldap.ScopeBaseObject {
			r.entries, r.tried[e.sid()] = append(r.entries, e), true
		}
	}
	return err
}
