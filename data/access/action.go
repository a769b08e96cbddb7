package access

import (
	"fmt"
	"slices"
)

// An Action is something that a user may do with a card.
type Action string

// The reading actions, which form a ladder, and the writing ones.
const (
	Card Action = "card"
	View Action = "view"
	Copy Action = "copy"

	Register Action = "register"
	Edit     Action = "edit"
	Relabel  Action = "relabel"
	Delete   Action = "delete"
)

// Actions lists every action.
var Actions = [...]Action{Card, View, Copy, Register, Edit, Relabel, Delete}

// Check returns an error unless a is one of [Actions].
func (a Action) Check() error {
	if !slices.Contains(Actions[:], a) {
		return fmt.Errorf("unknown action %q: use card, view, copy, register, edit, relabel or delete", a)
	}
	return nil
}
