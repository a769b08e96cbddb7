package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/maypok86/otter/v2"
	bolt "go.etcd.io/bbolt"

	"dopusk/data/access"
)

// reachedBytes bounds the cache of what scopes reach. At a million cards one takes about 100 KB.
const reachedBytes = 64 << 20

// A Snapshot is the catalog at one moment, classified by one model. It never changes.
type Snapshot struct {
	catalog    *Catalog
	model      *access.Model
	generation generation
	base       *segment
	reached    *otter.Cache[*access.Scope, *roaring.Bitmap]
}

// Snapshot reads and classifies every card. It refuses a model that lacks an id which cards were
// given: a card with a label that no longer exists would be above nobody's clearance.
func (c *Catalog) Snapshot(model *access.Model) (*Snapshot, error) {
	s := &Snapshot{catalog: c, model: model, base: newSegment(), reached: newReached()}
	err := c.db.View(func(tx *bolt.Tx) error {
		s.generation = inForce(tx)
		return s.generation.cards(tx).ForEach(func(designation, record []byte) error {
			card, _, err := readHead(designation, record)
			if err != nil {
				return c.db.Damaged(err)
			}
			s.base.add(&card, model)
			return nil
		})
	})
	if err == nil {
		err = s.checkGiven()
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func newReached() *otter.Cache[*access.Scope, *roaring.Bitmap] {
	return otter.Must(&otter.Options[*access.Scope, *roaring.Bitmap]{
		MaximumWeight: reachedBytes,
		Weigher: func(scope *access.Scope, cards *roaring.Bitmap) uint32 {
			return uint32(scope.Size()) + uint32(cards.GetSizeInBytes())
		},
	})
}

func (s *Snapshot) checkGiven() error {
	var dropped []string
	for id, count := range s.base.given {
		if !s.model.Defines(id) {
			dropped = append(dropped, fmt.Sprintf("the rules have no %s %q, but stored cards were given it: %d of them", id.Kind, id.ID, count))
		}
	}
	if dropped == nil {
		return nil
	}
	slices.Sort(dropped)
	return errors.New(strings.Join(dropped, "\n"))
}

// Len is the number of cards.
func (s *Snapshot) Len() int { return s.base.len() }

// Document returns a card's classification, by its designation in normal form. It reads no disk.
func (s *Snapshot) Document(designation string) (d access.Document, found bool) {
	if n, found := s.base.find(designation); found {
		return s.base.document(n), true
	}
	return d, false
}

// Cards reads whole cards. In the place of one that is not there it gives nil.
func (s *Snapshot) Cards(designations ...string) ([]*Card, error) {
	cards := make([]*Card, len(designations))
	err := s.view(func(stored *bolt.Cursor) (err error) {
		for i := 0; i < len(cards) && err == nil; i++ {
			cards[i], err = s.read(stored, []byte(designations[i]))
		}
		return err
	})
	return cards, err
}

func (s *Snapshot) view(read func(*bolt.Cursor) error) error {
	return s.catalog.db.View(func(tx *bolt.Tx) error {
		cards := s.generation.cards(tx)
		if cards == nil {
			return ErrStale
		}
		return read(cards.Cursor())
	})
}

func (s *Snapshot) read(stored *bolt.Cursor, designation []byte) (*Card, error) {
	key, record := stored.Seek(designation)
	if key == nil || !slices.Equal(key, designation) {
		return nil, nil
	}
	card, err := readCard(key, record)
	if err != nil {
		return nil, s.catalog.db.Damaged(err)
	}
	return card, nil
}
