package access

import (
	"slices"

	"dopusk/internal/cells"
)

// A Status is where a document stands in its life. An empty one means [Active], so compare it after its method OrActive.
type Status = cells.Status

// There are no others.
const (
	Draft    = cells.Draft
	Active   = cells.Active
	Annulled = cells.Annulled
)

// Statuses lists their ids, in the order of a document's life.
func Statuses() []string { return slices.Clone(cells.Statuses) }
