package staff

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

// pageSize is within the default limits of both OpenLDAP (500) and Active Directory (1,000).
const pageSize = 500

type searcher interface {
	Search(*ldap.SearchRequest) (*ldap.SearchResult, error)
	SearchWithPaging(*ldap.SearchRequest, uint32) (*ldap.SearchResult, error)
}

func readServer(ctx context.Context, s Source) (*Roster, error) {
	u, err := parseURL(s.Place)
	if err != nil {
		return nil, err
	}
	conn, err := s.Server.connect(u)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Place, err)
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })() // the search then fails, and says so
	return search(conn, s, u.Path[1:])
}

func search(conn searcher, s Source, base string) (*Roster, error) {
	filter := s.Server.Filter
	if filter != "" && !strings.HasPrefix(filter, "(") {
		filter = "(" + filter + ")"
	}
	people, err := searchAll(conn, s, base, "(&"+anyClass(personClasses...)+filter+")")
	if err != nil {
		return nil, err
	}
	for _, e := range people {
		if e.isPerson() && e.hidesState() {
			return nil, e.fault("userAccountControl is hidden, so a disabled account would pass for a working one: let --bind-dn read it")
		}
	}
	units, err := searchAll(conn, s, base, "(|"+anyClass(groupClasses...)+anyClass("organizationalUnit")+")")
	if err != nil {
		return nil, err
	}
	// A person's own POSIX group may be the same entry, which must not get past the filter that way.
	entries, err := withOutside(conn, s, base, append(people, slices.DeleteFunc(units, entry.isPerson)...))
	if err != nil {
		return nil, err
	}
	return fromEntries(s, entries)
}

func anyClass(classes ...string) string {
	return "(|(objectClass=" + strings.Join(classes, ")(objectClass=") + "))"
}

func searchAll(conn searcher, s Source, base, filter string) (entries []entry, err error) {
	request := &ldap.SearchRequest{BaseDN: base, Scope: ldap.ScopeWholeSubtree, Filter: filter, Attributes: attributes}
	if s.LoginAttribute != "" {
		request.Attributes = slices.Concat(attributes, []string{s.LoginAttribute})
	}
	result, err := conn.SearchWithPaging(request, pageSize)
	if ldap.IsErrorAnyOf(err, ldap.LDAPResultSizeLimitExceeded, ldap.LDAPResultAdminLimitExceeded, ldap.LDAPResultTimeLimitExceeded) {
		return nil, fmt.Errorf("%s gave only a part of the directory: lift its limit on paged searches for this account (%w)", s.Place, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Place, err)
	}
	if entries, err = entriesOf(conn, s, result); err != nil {
		return nil, err
	}
	return entries, checkReferrals(s, result.Referrals)
}

func entriesOf(conn searcher, s Source, result *ldap.SearchResult) (entries []entry, err error) {
	for _, found := range result.Entries {
		e := entry{dn: found.DN, place: s.Place, values: map[string][]string{}, asked: attributes}
		for _, a := range found.Attributes {
			name, values := strings.ToLower(a.Name), a.Values
			if part, ok := parseSpan(name); ok {
				name = part.attribute
				if values, err = readSpans(conn, found, name); err != nil {
					return nil, e.fault("%v", err)
				}
			}
			e.values[name] = append(e.values[name], values...)
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func readSpans(conn searcher, found *ldap.Entry, attribute string) (values []string, err error) {
	for {
		before := len(values)
		for _, a := range found.Attributes {
			if part, ok := parseSpan(a.Name); ok && part.attribute == attribute && part.from == len(values) {
				if values = append(values, a.Values...); part.last {
					return values, nil
				}
			}
		}
		if len(values) == before {
			return nil, fmt.Errorf("the server gave only the first %d values of %s", before, attribute)
		}
		result, err := conn.Search(&ldap.SearchRequest{
			BaseDN: found.DN, Filter: "(objectClass=*)", Attributes: []string{fmt.Sprintf("%s;range=%d-*", attribute, len(values))},
		})
		if err != nil {
			return nil, err
		}
		if len(result.Entries) == 1 {
			found = result.Entries[0]
		}
	}
}
