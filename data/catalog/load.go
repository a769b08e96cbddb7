package catalog

import (
	"context"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/segment"
	"dopusk/internal/cardlog"
)

// Snapshot reads and classifies every card. It refuses a model that lacks an id which cards were
// given: a card with a label that no longer exists would be above nobody's clearance.
func (c *Catalog) Snapshot(model *access.Model) (*Snapshot, error) {
	cards, err := c.Read()
	if err != nil {
		return nil, err
	}
	return cards.Under(model)
}

// Unclassified is the catalog at one moment, before any rules are known.
type Unclassified struct {
	catalog  *Catalog
	position cardlog.Position
	cards    *segment.Cards
}

// Read does the part of [Catalog.Snapshot] that needs no rules: it reads and checks every card.
func (c *Catalog) Read() (Unclassified, error) {
	u, ctx := Unclassified{catalog: c}, context.Background()
	err := c.store.Read(ctx, func(stored cardlog.Reader) (err error) {
		u.position = stored.Position()
		u.cards, err = segment.Build(ctx, c.scratch, stored.About(), stored.Cards())
		return err
	})
	if err != nil {
		return Unclassified{}, err
	}
	return u, nil
}

// Under does the rest of [Catalog.Snapshot].
func (u Unclassified) Under(model *access.Model) (*Snapshot, error) {
	if err := checkDefined(model, u.cards.Given); err != nil {
		return nil, err
	}
	return u.catalog.blank(model, u.position).withParts([]part{{Segment: u.cards.Under(model)}}), nil
}

func (c *Catalog) blank(model *access.Model, at cardlog.Position) *Snapshot {
	return &Snapshot{catalog: c, position: at, model: model, products: segment.ProductsOf(model)}
}

// Unread is [Catalog.Snapshot] for one who only wants a small [Batch], in time that does not grow with the catalog.
// Nothing else may be asked of that snapshot, or of the one that the batch gives.
func (c *Catalog) Unread(ctx context.Context, model *access.Model) (*Snapshot, error) {
	var s *Snapshot
	err := c.store.Read(ctx, func(stored cardlog.Reader) error {
		ids, err := stored.IDs()
		if !slices.ContainsFunc(ids, func(id cardlog.ID) bool { return !model.Defines(access.ID(id)) }) {
			s = c.blank(model, stored.Position())
			s.unread = true
		}
		return err
	})
	if err == nil && s == nil { // only the cards can tell whether one still has that id
		return c.Snapshot(model)
	}
	return s, err
}
