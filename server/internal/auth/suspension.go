package auth

import "time"

// A Suspension disables a user whatever the rules say. Its key in a table is its id.
type Suspension struct {
	ID     string    `json:"id"`
	User   string    `json:"user"`
	Person string    `json:"person,omitempty"` // who held the login, so that a new one does not lift it
	Reason string    `json:"reason,omitempty"`
	By     string    `json:"by,omitempty"` // empty for a command
	Since  time.Time `json:"since"`
}
