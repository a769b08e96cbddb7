package catalog

import (
	"slices"
	"strings"
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/segment"
	"dopusk/internal/message"
)

// Under returns the same cards under another model, which it may refuse as [Catalog.Snapshot] does.
// It indexes them again only if the model would classify them otherwise.
func (s *Snapshot) Under(model *access.Model) (*Snapshot, error) {
	return s.ClassifiedAs(s.catalog.blank(model, 0))
}

// ClassifiedAs is [Snapshot.Under] the other snapshot's model. It does no work again that the other has done.
func (s *Snapshot) ClassifiedAs(other *Snapshot) (*Snapshot, error) {
	if err := checkDefined(other.model, s.lacking(other.model)); err != nil {
		return nil, err
	}
	return s.classifiedAs(other), nil
}

func (s *Snapshot) classifiedAs(other *Snapshot) *Snapshot {
	next := *s
	next.model, next.products = other.model, other.products
	if other.model.ClassifiesLike(s.model) {
		return &next
	}
	parts := slices.Clone(s.parts)
	for i, p := range parts {
		if known, found := other.partOf(p.Cards); found {
			parts[i].Segment = known.Segment
		} else {
			parts[i].Segment = p.Under(other.model)
		}
	}
	return next.withParts(parts)
}

func (s *Snapshot) partOf(cards *segment.Cards) (_ part, found bool) {
	for _, p := range s.parts {
		if p.Cards == cards {
			return p, true
		}
	}
	return part{}, false
}

// lacking tells how many cards were given each id that the model lacks.
func (s *Snapshot) lacking(model *access.Model) map[access.ID]int {
	counts := map[access.ID]int{}
	for _, p := range s.parts {
		live := sync.OnceValue(func() map[access.ID]int { return p.CountGiven(p.replaced) })
		for id := range p.Given {
			if !model.Defines(id) && live()[id] > 0 {
				counts[id] += live()[id]
			}
		}
	}
	return counts
}

func checkDefined(model *access.Model, given map[access.ID]int) error {
	var dropped []*message.Message
	for id, count := range given {
		if !model.Defines(id) {
			dropped = append(dropped, message.New("save.DropsGivenID", message.Word(id.Kind), id.ID, count))
		}
	}
	if dropped == nil {
		return nil
	}
	slices.SortFunc(dropped, func(a, b *message.Message) int { return strings.Compare(a.Error(), b.Error()) })
	return message.Lines(dropped)
}
