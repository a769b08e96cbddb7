package catalog

import (
	"sync"

	"dopusk/data/access"
	"dopusk/data/catalog/internal/bitset"
	"dopusk/data/catalog/internal/segment"
)

// An indexedBatch is a batch's cards, indexed before their commit, so that following that commit is quick.
type indexedBatch struct {
	cards *segment.Cards

	mu       sync.Mutex // guards what layOver remembers
	model    *access.Model
	segment  *segment.Segment                 // under that model
	replaces map[*segment.Cards]bitset.Frozen // the cards of other segments that the batch has too
}

// layOver returns the parts with the batch among them.
func (b *indexedBatch) layOver(parts []part, model *access.Model) []part {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.model != model && (b.model == nil || !model.ClassifiesLike(b.model)) {
		b.segment = b.cards.Under(model)
	}
	next, replaces := []part{{Segment: b.segment}}, map[*segment.Cards]bitset.Frozen{}
	for _, p := range parts {
		shared, known := b.replaces[p.Cards]
		if !known {
			shared = shared.With(p.SharedWith(b.cards))
		}
		next, replaces[p.Cards] = append(next, part{p.Segment, p.replaced.Or(shared)}), shared
	}
	b.model, b.replaces = model, replaces
	return next
}
