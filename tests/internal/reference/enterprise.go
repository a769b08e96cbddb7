// Package reference is a slow and plain model of who may do what with a card,
// against which the product is tested. It shares no code with the product, so
// that one mistake cannot make both agree.
//
// An [Enterprise] writes itself as the rules folder and card table that the
// product reads, and an [Evaluator] gives the answers that the product must.
package reference

import (
	"time"
	_ "time/tzdata" // Test machines need not have a zone database.
)

// An Enterprise is a rules folder and a catalog together. It is taken to be
// valid: the reference looks for no undefined ids and no cycles.
//
// Throughout, an empty member is one that the YAML leaves out.
type Enterprise struct {
	Timezone  string
	Labels    []string // lowest first
	Positions []Position
	Groups    []Group
	Users     []User
	Products  []Product
	Sections  []Section
	Classes   []Class
	Types     []Type
	Rules     []Rule
	Cards     []Card
}

// Date gives the enterprise's own date at an instant, as rules and the
// evaluator spell it. It panics if the timezone does not exist.
func (e *Enterprise) Date(instant time.Time) string {
	zone, err := time.LoadLocation(e.Timezone)
	if err != nil {
		panic(err)
	}
	return instant.In(zone).Format(time.DateOnly)
}

// A Position is a user's job.
type Position struct {
	ID   string
	Name string
}

// A Group is a unit of the staff.
type Group struct {
	ID     string
	Name   string
	Parent string
	Head   string // a login; the head need not be a member
}

// A Role decides the writing actions.
type Role string

// The roles. A user without one has RoleUser.
const (
	RoleUser      Role = "user"
	RoleArchivist Role = "archivist"
	RoleAuditor   Role = "auditor" // with cards, a plain user
	RoleAdmin     Role = "admin"
)

// A User is a member of the staff.
type User struct {
	Login     string
	Name      string
	Position  string
	Groups    []string
	Role      Role
	Clearance string // the lowest label if empty
	Disabled  bool
}

// A Product is something that documents describe.
type Product struct {
	ID    string
	Name  string
	Parts []string
	Items []string // bases whose documents all belong to the product
	Chief string   // a login
	Label string
}

// A Section is the site's name for ranges of classification codes.
type Section struct {
	ID       string
	Name     string
	Prefixes []string
}

// A Class is one that the site adds to the built-in ones.
type Class struct {
	ID   string
	Name string
}

// A Type is one that the site adds, or a built-in one that it overrides.
type Type struct {
	ID    string
	Code  string // without one, only a hand correction gives the type
	Name  string
	Class string
}
