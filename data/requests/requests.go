// Package requests keeps employees' requests for access. A request gives nothing: only a rule does.
package requests

import (
	"path/filepath"
	"time"

	"dopusk/data/access"
	"dopusk/data/store"
)

// FileName is the file's name in the state folder.
const FileName = "requests.db"

// format is the version of the layout: one bucket, from an id to its [Request] in JSON.
const format = 1

// A State is how far a request has come.
type State string

// The states. The last four are final.
const (
	Open      State = "open"
	Endorsed  State = "endorsed"
	Granted   State = "granted"
	Declined  State = "declined"
	Withdrawn State = "withdrawn"
	Closed    State = "closed" // its user was disabled, or no longer holds the login
)

// A Request is for a product or for a document. Nothing in it depends on whether a card exists.
type Request struct {
	ID       string        `json:"id"`
	User     string        `json:"user"`
	Product  string        `json:"product,omitempty"`
	Document string        `json:"document,omitempty"` // in normal form
	Typed    string        `json:"typed,omitempty"`    // a product in the user's own words, which are never looked up for them
	Action   access.Action `json:"action"`
	Reason   string        `json:"reason"`
	Created  time.Time     `json:"created"`

	State State  `json:"state"`
	By    string `json:"by,omitempty"` // who endorsed or declined it
	Note  string `json:"note,omitempty"`

	Person string `json:"person,omitempty"` // who held the login
	Former bool   `json:"former,omitempty"` // they no longer do, so it is not shown to whoever does

	Unsent *Mail `json:"unsent,omitempty"` // stored with the step, so that neither can be there without the other
}

// A Mail is the news of a request's last step, until everyone whom it concerns has been told. It is replaced, never changed.
type Mail struct {
	Since time.Time `json:"since"`
	Told  []string  `json:"told,omitempty"` // logins
}

// Pending reports whether it may still become a rule.
func (r Request) Pending() bool { return r.State == Open || r.State == Endorsed }

// Rule is the id of the rule that grants it.
func (r Request) Rule() string { return "request-" + r.ID }

// A Store has the requests by id.
type Store = store.Table[Request]

// OpenStore opens or creates the file in the state folder.
func OpenStore(state string) (*Store, error) {
	return store.OpenTable[Request](filepath.Join(state, FileName), format, "requests")
}
