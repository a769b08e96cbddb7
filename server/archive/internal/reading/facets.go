package reading

import (
	"cmp"
	"context"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
)

// A Facet is one value of a filter, with how many of a listing's cards it would leave.
type Facet struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Count int    `json:"count"`
}

// Facets counts a listing by product, type, section, class, label and status, the largest count first.
// It leaves out the values that no card of the listing has.
func (s *Service) Facets(ctx context.Context, caller core.Caller, q Query) (map[string][]Facet, error) {
	return core.Read(ctx, s.Core, "facets", caller, q.Subject, func(r *core.Reader) (map[string][]Facet, error) {
		turn, err := turnToList(ctx, r, q)
		if err != nil {
			return nil, err
		}
		defer turn.End()
		set, err := pick(r, q)
		if err != nil {
			return nil, err
		}
		counts, facets := set.Count(r.Scopes.HiddenProducts), map[string][]Facet{}
		for _, kind := range [...]string{"product", "type", "section", "class", "label", "status"} {
			list := make([]Facet, len(counts[kind]))
			for i, t := range counts[kind] {
				list[i] = Facet{t.ID, cmp.Or(r.Model.Name(access.ID{Kind: kind, ID: t.ID}), t.ID), t.Cards}
			}
			facets[kind] = list
		}
		return facets, nil
	})
}
