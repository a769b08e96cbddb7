// Package credentials keeps the login and the password, or the token, of a URL out of messages.
package credentials

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// of takes everything up to the last @, because people paste a password with no escapes.
func of(address string) string {
	scheme, rest, _ := strings.Cut(address, "://")
	if strings.HasSuffix(scheme, "file") {
		return ""
	}
	return rest[:max(strings.LastIndexByte(rest, '@'), 0)]
}

// AreAmbiguous is true if a program could take a part of the credentials for the host or the path, and so send it away or print it.
func AreAmbiguous(address string) bool {
	return strings.ContainsFunc(of(address), func(r rune) bool {
		return strings.ContainsRune("/?#@", r) || unicode.IsSpace(r) || unicode.IsControl(r)
	})
}

// inQuery is PostgreSQL's other place for a password.
const inQuery = "password="

var inURL = regexp.MustCompile(`://[^/\s]\S*@`)

// Hide takes them out of each URL in a message. Those of the known addresses are found with spaces too, and quoted, decoded or with no scheme.
func Hide(message string, known ...string) string {
	for _, address := range known {
		if _, rest, found := strings.Cut(address, inQuery); found { // to its end, since the password may have an &
			quoted := strconv.Quote(rest)
			message = strings.NewReplacer(inQuery+rest, inQuery+"…", inQuery+quoted[1:len(quoted)-1], inQuery+"…").Replace(message)
		}
		whole := of(address)
		_, password, _ := strings.Cut(whole, ":")
		for _, secret := range []string{whole, password} {
			quoted := strconv.Quote(secret)
			decoded, _ := url.PathUnescape(secret) // empty if it has a stray %
			for _, form := range []string{secret, quoted[1 : len(quoted)-1], decoded} {
				if form != "" {
					message = strings.ReplaceAll(message, form+"@", "")
				}
			}
		}
	}
	return inURL.ReplaceAllString(message, "://")
}
