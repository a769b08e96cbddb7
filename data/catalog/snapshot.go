package catalog

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/maypok86/otter/v2"

	"dopusk/data/access"
)

// reachedBytes bounds the cache of what scopes reach. At a million cards one takes about 100 KB.
const reachedBytes = 64 << 20

// A Snapshot is the catalog at one moment, classified by one model. It never changes.
//
// It has two segments, so that a single write renumbers only a few cards, and what is known of
// the large one outlives the write.
type Snapshot struct {
	contents
	model *access.Model

	base     *segment // the generation
	baseText func() (*textIndex, error)
	reached  *otter.Cache[*access.Scope, *roaring.Bitmap] // in base

	tail tail
}

// Snapshot reads and classifies every card. It refuses a model that lacks an id which cards were
// given: a card with a label that no longer exists would be above nobody's clearance.
func (c *Catalog) Snapshot(model *access.Model) (*Snapshot, error) {
	cards, err := c.Read()
	if err != nil {
		return nil, err
	}
	return cards.Under(model)
}

// Under returns the same cards under another model, which it may refuse as [Catalog.Snapshot] does.
// It indexes them again only if the model would classify them otherwise.
func (s *Snapshot) Under(model *access.Model) (*Snapshot, error) {
	next := *s
	next.model, next.reached = model, newReached()
	if s.model != nil && model.ClassifiesLike(s.model) && next.checkGiven() == nil {
		return &next, nil
	}
	err := next.reindex()
	if err == nil {
		err = next.checkGiven()
	}
	if err != nil {
		return nil, err
	}
	return &next, nil
}

func newReached() *otter.Cache[*access.Scope, *roaring.Bitmap] {
	return otter.Must(&otter.Options[*access.Scope, *roaring.Bitmap]{
		MaximumWeight: reachedBytes,
		Weigher: func(scope *access.Scope, cards *roaring.Bitmap) uint32 {
			return uint32(scope.Size()) + uint32(cards.GetSizeInBytes())
		},
	})
}

// checkGiven may count a card that has been replaced since the base was read.
func (s *Snapshot) checkGiven() error {
	given := maps.Clone(s.base.given)
	for id, count := range s.tail.given {
		given[id] += count
	}
	return checkDefined(s.model, given)
}

func checkDefined(model *access.Model, given map[access.ID]int) error {
	var dropped []string
	for id, count := range given {
		if !model.Defines(id) {
			dropped = append(dropped, fmt.Sprintf("the rules have no %s %q, but stored cards were given it: %d of them", id.Kind, id.ID, count))
		}
	}
	if dropped == nil {
		return nil
	}
	slices.Sort(dropped)
	return errors.New(strings.Join(dropped, "\n"))
}

func (s *Snapshot) segments() [2]*segment { return [2]*segment{s.base, s.tail.segment} }

// Len is the number of cards.
func (s *Snapshot) Len() int {
	return s.base.len() - int(s.tail.replaced.GetCardinality()) + s.tail.len()
}

// Document returns a card's classification, by its designation in normal form. It reads no disk.
func (s *Snapshot) Document(designation string) (d access.Document, found bool) {
	if n, found := s.tail.number(designation); found {
		return s.tail.document(n), true
	}
	if n, found := s.base.number(designation); found && !s.tail.replaced.Contains(n) {
		return s.base.document(n), true
	}
	return d, false
}
