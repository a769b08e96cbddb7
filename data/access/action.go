package access

import (
	"math/bits"
	"slices"

	"dopusk/internal/message"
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

// An ActionSet has a bit for each of [Actions].
type ActionSet uint8

// Bit is the set of the action alone, or the empty set if it is unknown.
func (a Action) Bit() ActionSet {
	if i := slices.Index(Actions[:], a); i >= 0 {
		return 1 << i
	}
	return 0
}

// Has reports whether the action is in the set.
func (s ActionSet) Has(a Action) bool { return s&a.Bit() != 0 }

// List is in the order of [Actions], and never nil.
func (s ActionSet) List() []Action {
	list := make([]Action, 0, bits.OnesCount8(uint8(s)))
	for i, action := range Actions {
		if s>>i&1 != 0 {
			list = append(list, action)
		}
	}
	return list
}

// Check returns an error unless a is one of [Actions].
func (a Action) Check() error {
	if !slices.Contains(Actions[:], a) {
		return message.New("rules.UnknownAction", a)
	}
	return nil
}
