package archive

import (
	"cmp"
	"context"
	"slices"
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
		set, err := r.pick(q)
		if err != nil {
			return nil, err
		}
		counts := set.Count(func(product string) []string { return r.related([]string{product}, r.Model.Wholes) })

		facets := map[string][]Facet{"product": {}, "type": {}, "section": {}, "class": {}, "label": {}}
		for id, count := range counts {
			facets[id.Kind] = append(facets[id.Kind], Facet{id.ID, cmp.Or(r.Model.Name(id), id.ID), count})
		}
		for _, list := range facets {
			slices.SortFunc(list, func(a, b Facet) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.ID, b.ID)) })
		}
		return facets, nil
	})
}
