package signin

import (
	"fmt"
	"os"
	"strings"

	"github.com/jcmturner/gokrb5/v8/keytab"
)

// loadKeytab keeps only the keys of HTTP, so that a ticket meant for another service of the host opens nothing.
func loadKeytab(path string) (*keytab.Keytab, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("the keytab cannot be read: %w", err)
	}
	all, web := keytab.New(), keytab.New()
	if all.Unmarshal(content) != nil { // its error may quote the keys
		return nil, fmt.Errorf("%s is not a keytab, or is cut short", path)
	}
	for _, key := range all.Entries {
		if name := key.Principal.Components; len(name) > 1 && strings.EqualFold(name[0], "HTTP") {
			web.Entries = append(web.Entries, key)
		}
	}
	if len(web.Entries) == 0 {
		return nil, fmt.Errorf("%s has no key of a principal such as HTTP/archive.example.org", path)
	}
	return web, nil
}
