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

const samples, sampleCards, usualFields = 40, 25, 8

// UsualFields names the commonest fields, the commonest first, in samples from all over the reader's listing.
func UsualFields(r *core.Reader) ([]string, error) {
	counts, all := map[string]int{}, r.Cards.Listing(r.Scopes, access.Card)
	stride := max(sampleCards, all.Len()/samples)
	for page := all.Page("", stride); page.Last() != ""; page = all.Page(page.Last(), stride) {
		err := page.First(sampleCards).Each(r.Scopes, func(card *catalog.Card, _ access.Document, _ access.Covering) {
			for name := range card.Fields {
				counts[name]++
			}
		})
		if err != nil {
			return nil, err
		}
	}
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return names[:min(len(names), usualFields)], nil
}
