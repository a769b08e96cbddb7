// Package naming puts the ids of the rules into messages.
package naming

import (
	"dopusk/data/access"
	"dopusk/internal/message"
)

// Label is the label's name on a page, and its id anywhere else.
func Label(m *access.Model, id string) *message.Message {
	return message.Named(id, m.Name(access.ID{Kind: "label", ID: id}))
}
