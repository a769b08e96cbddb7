// Package rounds has what is stored of access reviews. A review takes nothing away: only a change of the rules does.
package rounds

import (
	"strconv"
	"time"

	"dopusk/data/access"
)

// A Round is one access review.
type Round struct {
	Number    int       `json:"number"` // from 1
	StartedBy string    `json:"started_by"`
	Started   time.Time `json:"started"`
	UseSince  time.Time `json:"use_since"` // how far back the audit log was read
	ClosedBy  string    `json:"closed_by,omitempty"`
	Closed    time.Time `json:"closed,omitzero"`
}

// IsOpen reports whether decisions can still be made.
func (r Round) IsOpen() bool { return r.Number > 0 && r.Closed.IsZero() }

// A Sheet is one reviewer's part of a round, so that a decision rewrites only that. Every round has the admins' sheet.
type Sheet struct {
	Round  Round  `json:"round"`
	Head   Person `json:"head,omitzero"`    // zero on the admins' sheet
	Items  []Item `json:"items"`            // replaced, never changed
	Untold bool   `json:"untold,omitempty"` // its mail is yet to be sent
}

// Key is the sheet's key in its table.
func (s Sheet) Key() string { return strconv.Itoa(s.Round.Number) + "/" + s.Head.Login }

// A Person is a login, with who held it when the round began.
type Person struct {
	Login  string `json:"login"`
	Holder string `json:"holder,omitempty"`
}

// An Item is one grant as it was when the round began, with those of the reviewer's people whom it covered.
type Item struct {
	ID       string      `json:"id"`
	Rule     access.Rule `json:"rule"`
	People   []Grantee   `json:"people"`
	Decision Decision    `json:"decision,omitzero"`
}

// A Grantee has a grant, and may have used it.
type Grantee struct {
	Person
	Use Use `json:"use,omitzero"`
}

// A Use is the last time that someone used a grant on a card which their reviewer could see.
type Use struct {
	Time     time.Time `json:"time"`
	Document string    `json:"document,omitempty"` // so that the use can be hidden once the card is
}

// A Verdict is empty until someone decides.
type Verdict string

// The verdicts.
const (
	Keep Verdict = "keep"
	Drop Verdict = "drop"
)

// A Decision is the last one on an item. The audit log has them all.
type Decision struct {
	Verdict Verdict   `json:"verdict"`
	By      string    `json:"by"`
	Time    time.Time `json:"time"`
}
