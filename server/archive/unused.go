package archive

import (
	"context"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/catalog"
)

// Unused warns of the rules in source that match no user or no stored card, and refuses rules that drop
// an id which cards were given. The rules in force play no part, and may be broken.
func (a *Archive) Unused(ctx context.Context, source *bundles.Source) ([]bundles.Warning, error) {
	model, err := source.Model()
	if err != nil {
		return nil, err
	}
	var cards *catalog.Snapshot
	err = a.withCardsUnder(model, func(under *catalog.Snapshot, refusal error) error {
		cards = under
		return refusal
	})
	if err != nil {
		return nil, err
	}
	all := cards.All()
	warnings := bundles.Unused(model, a.options.Now(), func(what access.What) bool {
		// Before the first import no rule matches a card, and none is to blame.
		return ctx.Err() != nil || cards.Len() == 0 || all.Where(what).Len() > 0
	})
	return warnings, ctx.Err()
}
