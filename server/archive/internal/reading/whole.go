package reading

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
)

// Pick returns the whole of a listing, for an operation on all its cards.
func Pick(ctx context.Context, r *core.Reader, q Query) (catalog.Set, error) {
	turn, err := turnToList(ctx, r, q)
	if err != nil {
		return catalog.Set{}, err
	}
	defer turn.End()
	return pick(r, q)
}

const sampledCards, usualFields = 1000, 8

// UsualFields names the commonest fields among the first cards that the reader may see, the commonest first.
func UsualFields(r *core.Reader) ([]string, error) {
	counts := map[string]int{}
	err := r.Cards.Listing(r.Scopes, access.Card).Page("", sampledCards).Each(r.Scopes, func(card *catalog.Card, _ access.Document, _ access.Covering) {
		for name := range card.Fields {
			counts[name]++
		}
	})
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return names[:min(len(names), usualFields)], err
}
