package review

import (
	"context"

	"dopusk/bundles"
	"dopusk/data/access"
)

// Unused warns of the rules in source that match no user or no stored card, and refuses rules that drop
// an id which cards were given. The rules in force play no part, and may be broken.
func (s *Service) Unused(ctx context.Context, source *bundles.Source) ([]bundles.Warning, error) {
	model, err := source.Model()
	if err != nil {
		return nil, err
	}
	cards, err := s.cardsUnder(model)
	if err != nil {
		return nil, err
	}
	all := cards.All()
	warnings := bundles.Unused(model, s.Now(), func(what access.What) bool {
		// Before the first import no rule matches a card, and none is to blame.
		return ctx.Err() != nil || cards.Len() == 0 || all.Where(what).Len() > 0
	})
	return warnings, ctx.Err()
}
