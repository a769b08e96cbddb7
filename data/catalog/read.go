package catalog

import (
	"bytes"
	"fmt"
	"strings"

	bolt "go.etcd.io/bbolt"
)

// maxSteps is how many cards a cursor steps over in the time of one seek.
const maxSteps = 48

// A finder looks records up, most cheaply in order of designation.
type finder struct {
	*contents
	cursor *bolt.Cursor
	at     entry  // where the cursor stands; it has no key before the first look-up
	number uint32 // of that card
}

// find gives an entry with no value for a card that is not there.
func (f *finder) find(designation string) (entry, error) {
	if len(f.recent) > 0 {
		if i, found := f.findRecent([]byte(designation)); found {
			return f.recent[i], nil
		}
	}
	n, found := f.roll.names.number(designation)
	if !found {
		return entry{}, nil
	}
	if f.at.key != nil && n >= f.number && n-f.number <= maxSteps {
		for range n - f.number {
			f.at.key, f.at.value = f.cursor.Next()
		}
	} else {
		f.at.key, f.at.value = f.cursor.Seek([]byte(designation))
	}
	if f.number = n; !bytes.Equal(f.at.key, []byte(designation)) {
		return entry{}, f.unreachable(designation)
	}
	return f.at, nil
}

// card gives nil for a card that is not there.
func (f *finder) card(designation string) (*Card, error) {
	e, err := f.find(designation)
	if err != nil || len(e.value) == 0 {
		return nil, err
	}
	return f.decode(e)
}

func (c *contents) unreachable(designation string) error {
	return c.catalog.db.Damaged(fmt.Errorf("the card %q cannot be looked up", designation))
}

// Cards reads whole cards. In the place of one that is not there it gives nil.
// The cards share their memory, so that a page takes only a few allocations.
func (c *contents) Cards(designations ...string) ([]*Card, error) {
	cards := make([]*Card, len(designations))
	return cards, c.view(func(stored *bolt.Cursor) (err error) {
		f := finder{contents: c, cursor: stored}
		found, size := make([]entry, len(designations)), 0
		for i, designation := range designations {
			if found[i], err = f.find(designation); err != nil {
				return err
			}
			size += len(found[i].value)
		}
		var texts strings.Builder
		texts.Grow(size)
		room, products := make([]Card, len(found)), make([]string, 0, 2*len(found))
		for i, e := range found {
			if len(e.value) == 0 {
				continue
			}
			members, err := checked(e)
			if err != nil {
				return c.catalog.db.Damaged(err)
			}
			texts.Write(members)
			cards[i] = &room[i]
			cards[i].Designation = designations[i]
			products = cards[i].read(reader(texts.String()[texts.Len()-len(members):]), products)
		}
		return nil
	})
}
