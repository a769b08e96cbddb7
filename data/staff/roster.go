// Package staff reads people and departments from a table or a directory, and plans the edits that bring the rules in line.
package staff

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"dopusk/data/table"
	"dopusk/internal/mailbox"
)

// A Source says where the staff is listed, and how to read it.
type Source struct {
	Place string // a file, or an ldap:// or ldaps:// URL
	Name  string // marks what came from it; by default "table" or "ldap"

	Encoding, Sheet string          // of a table
	Columns         *[]table.Column // of a table, where their headers do not say; a pointer keeps a source comparable
	LoginAttribute  string          // of a directory; by default sAMAccountName, or else uid
	SkipReferrals   bool
	Server          Server

	Now time.Time // against which accounts expire and people are dismissed; by default the clock's
}

// A Roster is the whole staff as one source has it.
type Roster struct {
	Notes []string // what was passed over or left out

	source string
	people []*person
	units  map[string]*unit

	// A table without the column says nothing, while an empty cell says "none".
	hasPositions, hasGroups bool
	byName                  bool // its units are the rules' groups of the same name
}

type person struct {
	id                    string // outlives the login; empty if the source gives none
	login, name, position string
	email                 string
	units                 []string
	ungrouped             bool     // their only group is one that everyone has
	locks                 []string // the attributes or columns that disable them
	shown                 []string // those that would have shown a lock
	unsure                bool     // the source may be hiding that the account is disabled
}

type unit struct {
	id                 string // outlives the name; empty if the source gives none
	name, parent, head string
	top                bool // the source says that it has no parent
}

var sourceName = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

// Read returns all of the staff or an error, never a part.
func Read(ctx context.Context, s Source) (*Roster, error) {
	read, name := readTable, "table"
	switch {
	case strings.Contains(s.Place, "://"):
		read, name = readServer, "ldap"
	case s.Server.Filter != "":
		return nil, errors.New("--filter is for a server: a file is read whole")
	case strings.EqualFold(filepath.Ext(s.Place), ".ldif"), strings.EqualFold(filepath.Ext(s.Place), ".ldf"), startsAsLDIF(s.Place):
		read, name = readLDIF, "ldap"
	}
	if s.Name == "" {
		s.Name = name
	}
	if s.Now.IsZero() {
		s.Now = time.Now()
	}
	if !sourceName.MatchString(s.Name) {
		return nil, fmt.Errorf("the source's name %q must be a word of small Latin letters, digits, - and _", s.Name)
	}
	r, err := read(ctx, s)
	if err == nil && len(r.people) == 0 {
		return nil, fmt.Errorf("%s lists nobody with a login", s.Place)
	}
	if err == nil {
		r.dropBadAddresses()
	}
	return r, err
}

// dropBadAddresses only warns, since a slip in an address must not hold up somebody's dismissal.
func (r *Roster) dropBadAddresses() {
	var bad []string
	for _, p := range r.people {
		if p.email != "" && !mailbox.IsAddress(p.email) {
			bad, p.email = append(bad, fmt.Sprintf("%q of %s", p.email, p.login)), ""
		}
	}
	if bad != nil {
		r.note("left out, as not one e-mail address: %s", some(bad))
	}
}

func (r *Roster) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// some keeps a message short when it is about thousands.
func some(names []string) string {
	const shown = 5
	if len(names) <= shown {
		return strings.Join(names, "; ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], "; "), len(names)-shown)
}
