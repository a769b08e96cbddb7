package archive

import (
	"cmp"
	"context"

	"dopusk/data/access"
)

// A Facet is one value of a filter, with how many of a listing's cards it would leave.
type Facet struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Count int    `json:"count"`
}

// Facets counts a listing by product, type, section, class and label, the largest count first.
// It leaves out the values that no card of the listing has.
func (a *Archive) Facets(ctx context.Context, caller Caller, q Query) (map[string][]Facet, error) {
	return asking(ctx, a, "facets", caller, q.Subject, func(r *reader) (map[string][]Facet, error) {
		turn, err := r.turnToList(ctx, q)
		if err != nil {
			return nil, err
		}
		defer turn.end()
		set, err := r.pick(q)
		if err != nil {
			return nil, err
		}
		counts, facets := set.Count(r.scopes.HiddenProducts), map[string][]Facet{}
		for _, kind := range [...]string{"product", "type", "section", "class", "label"} {
			list := make([]Facet, len(counts[kind]))
			for i, t := range counts[kind] {
				list[i] = Facet{t.ID, cmp.Or(r.Model.Name(access.ID{Kind: kind, ID: t.ID}), t.ID), t.Cards}
			}
			facets[kind] = list
		}
		return facets, nil
	})
}
