package web

import (
	"cmp"
	"slices"

	"dopusk/server/archive"
)

type filter struct {
	Kind, Heading string
	Options       []option
}

// An option is a link that turns one value of a filter on or off.
type option struct {
	Kind, ID, Name, Link string
	Count                int
	Chosen               bool

	Parts []option // of a product
	Open  bool     // something among them is chosen
}

var kindHeadings = map[string]string{"product": "Product", "type": "Type", "section": "Section", "class": "Class", "label": "Label"}

func (v *visit) option(s search, kind string, f archive.Facet) option {
	return option{
		Kind: kind, ID: f.ID, Name: v.frame.Term(kind, f.ID), Link: s.toggled(kind, f.ID).String(),
		Count: f.Count, Chosen: slices.Contains(s.values[kind], f.ID),
	}
}

// filters counts each kind without its own choice, or choosing one type would hide all the others.
func (v *visit) filters(s search) (filters []filter, err error) {
	all, err := v.archive.Facets(v.Request().Context(), v.caller, s.query())
	if err != nil {
		return nil, err
	}
	for _, kind := range filterKinds {
		facets := all
		if s.values.Has(kind) {
			if facets, err = v.archive.Facets(v.Request().Context(), v.caller, s.with(kind).query()); err != nil {
				return nil, err
			}
		}
		f := filter{Kind: kind, Heading: kindHeadings[kind]}
		for _, facet := range facets[kind] {
			f.Options = append(f.Options, v.option(s, kind, facet))
		}
		switch kind {
		case "product":
			f.Options = v.productTree(f.Options)
		case "label":
			labels := v.frame.IDs("label")
			slices.SortFunc(f.Options, func(a, b option) int { return slices.Index(labels, a.ID) - slices.Index(labels, b.ID) })
		}
		if f.Options != nil {
			filters = append(filters, f)
		}
	}
	return filters, nil
}

// productTree shows a shared part under each of its wholes, but its own parts only once: else the tree could be huge.
func (v *visit) productTree(products []option) []option {
	slices.SortFunc(products, func(a, b option) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	places, isPart, shown := map[string]int{}, map[string]bool{}, map[string]bool{}
	for i, product := range products {
		places[product.ID] = i
		for _, part := range v.frame.Parts(product.ID) {
			isPart[part] = true
		}
	}
	var grow func(option) option
	grow = func(node option) option {
		if shown[node.ID] {
			return node
		}
		shown[node.ID], node.Open = true, node.Chosen
		parts := v.frame.Parts(node.ID)
		slices.SortFunc(parts, func(a, b string) int { return places[a] - places[b] })
		for _, id := range parts {
			if i, counted := places[id]; counted {
				part := grow(products[i])
				node.Parts, node.Open = append(node.Parts, part), node.Open || part.Open || part.Chosen
			}
		}
		return node
	}
	var roots []option
	for _, product := range products {
		if !isPart[product.ID] {
			roots = append(roots, grow(product))
		}
	}
	return roots
}
