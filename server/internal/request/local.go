package request

import (
	"strings"
	"unicode"
)

// IsLocal tells whether a link or a redirect to target stays on this site. It goes by how browsers read a URL:
// they skip tabs and line ends, and take a backslash for a slash.
func IsLocal(target string) bool {
	return strings.HasPrefix(target, "/") && !strings.HasPrefix(target, "//") && !strings.HasPrefix(target, `/\`) &&
		!strings.ContainsFunc(target, unicode.IsControl)
}
