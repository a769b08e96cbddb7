package catalog

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dopusk/data/access"
)

// A Snapshot is the catalog at one moment, classified by one model. It never changes.
//
// It has two segments, so that a single write renumbers only a few cards, and what is known of
// the large one outlives the write.
type Snapshot struct {
	contents
	model *access.Model
	tree  func() *productTree

	base     *segment // the generation
	baseText func() (*textIndex, error)
	rows     *rowCache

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
	next.model, next.tree = model, lazyTree(model)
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
	return s.base.len() - len(s.tail.replaced) + s.tail.len()
}

// Document returns a card's classification, by its designation in normal form. It reads no disk.
func (s *Snapshot) Document(designation string) (d access.Document, found bool) {
	if n, found := s.tail.number(designation); found {
		return s.tail.document(n), true
	}
	if n, found := s.base.number(designation); found && !s.tail.replaces(n) {
		return s.base.document(n), true
	}
	return d, false
}
