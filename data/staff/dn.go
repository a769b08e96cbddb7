package staff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
	"golang.org/x/text/unicode/norm"
)

var shortTypes = map[string]string{
	"commonname": "cn", "2.5.4.3": "cn",
	"organizationalunitname": "ou", "2.5.4.11": "ou",
	"organizationname": "o", "2.5.4.10": "o",
	"userid": "uid", "0.9.2342.19200300.100.1.1": "uid",
	"domaincomponent": "dc", "0.9.2342.19200300.100.1.25": "dc",
}

func shortType(name string) string {
	name = strings.ToLower(name)
	return cmp.Or(shortTypes[name], name)
}

func isOU(rdn *ldap.RelativeDN) bool { return shortType(rdn.Attributes[0].Type) == "ou" }

// normal is the same for the DNs that a server takes for one: it ignores the case of letters in any
// alphabet, runs of spaces, and how a letter such as й is composed.
func normal(rdns []*ldap.RelativeDN) string {
	names := make([]string, len(rdns))
	for i, rdn := range rdns {
		var parts []string
		for _, a := range rdn.Attributes {
			parts = append(parts, fmt.Sprintf("%s=%q", shortType(a.Type), oneLine(strings.ToLower(norm.NFKC.String(a.Value)))))
		}
		slices.Sort(parts)
		names[i] = strings.Join(parts, "+")
	}
	return strings.Join(names, ",")
}
