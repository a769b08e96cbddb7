package cells

import "cmp"

// A Status is where a document stands in its life. An empty one means [Active].
type Status string

// There are no others.
const (
	Draft    Status = "draft"
	Active   Status = "active"
	Annulled Status = "annulled"
)

// Statuses lists their ids, in the order of a document's life. It is for reading only.
var Statuses = []string{string(Draft), string(Active), string(Annulled)}

// OrActive is never empty.
func (s Status) OrActive() Status { return cmp.Or(s, Active) }
