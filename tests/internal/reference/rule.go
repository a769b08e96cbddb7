package reference

import "slices"

// The actions.
const (
	ActionCard     = "card"
	ActionView     = "view"
	ActionCopy     = "copy"
	ActionRegister = "register"
	ActionEdit     = "edit"
	ActionRelabel  = "relabel"
	ActionDelete   = "delete"
)

var (
	// Ladder is the reading actions, weakest first.
	Ladder = []string{ActionCard, ActionView, ActionCopy}
	// Actions is every action, in the order of a card's "can".
	Actions = slices.Concat(Ladder, []string{ActionRegister, ActionEdit, ActionRelabel, ActionDelete})
)

// A Rule is a grant if it has Allow and a denial if it has Deny.
type Rule struct {
	ID           string
	Who          Who  // everyone if it has no cell
	Except       Who  // nobody if it has no cell
	What         What // everything if it has no cell
	Allow        string
	Deny         string
	From         string // 2006-01-02, so that dates compare as text
	Until        string
	IncludeHeads bool
	Reason       string
	ApprovedBy   string // a login
}

// Who is the cells that pick users.
type Who struct {
	User     []string
	Position []string
	Group    []string
}

// IsZero reports whether no cell is given.
func (w Who) IsZero() bool {
	return len(w.User)+len(w.Position)+len(w.Group) == 0
}

// What is the cells that pick cards.
type What struct {
	Document []string // designations in normal form
	Product  []string
	Type     []string
	Section  []string
	Class    []string
	Label    []string
	Status   []string
}

// IsZero reports whether no cell is given.
func (w What) IsZero() bool {
	return len(w.Document)+len(w.Product)+len(w.Type)+len(w.Section)+len(w.Class)+len(w.Label)+len(w.Status) == 0
}
