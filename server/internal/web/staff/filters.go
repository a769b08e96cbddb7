package staff

import (
	"cmp"
	"slices"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type filter struct {
	Kind    string
	Heading message.Key
	Options []option
}

// unfolded is how many options show at once, so that one long filter does not push the others out of sight.
const unfolded = 10

// First and Rest part the options. A fold is not worth it for one or two.
func (f filter) First() []option {
	if len(f.Options) <= unfolded+2 {
		return f.Options
	}
	return f.Options[:unfolded]
}

func (f filter) Rest() []option { return f.Options[len(f.First()):] }

// RestIsOpen keeps a choice in sight.
func (f filter) RestIsOpen() bool {
	return slices.ContainsFunc(f.Rest(), func(o option) bool { return o.Chosen || o.Open })
}

// An option is a link that turns one value of a filter on or off.
type option struct {
	Kind, ID, Name, Link string
	Count                int
	Chosen               bool

	Parts []option // of a product
	Open  bool     // something among them is chosen
}

func optionOf(c *frame.Context, s frame.Search, kind string, f archive.Facet) option {
	return option{
		Kind: kind, ID: f.ID, Name: c.Frame.Term(kind, f.ID), Link: s.Toggled(kind, f.ID).String(),
		Count: f.Count, Chosen: slices.Contains(s.Values[kind], f.ID),
	}
}

// filtersOf counts each kind without its own choice, or choosing one type would hide all the others.
func filtersOf(c *frame.Context, s frame.Search) (filters []filter, err error) {
	all, err := c.Archive.Facets(c.Ctx(), c.Caller, s.Query())
	if err != nil {
		return nil, err
	}
	for _, kind := range frame.FilterKinds {
		facets := all
		if s.Values.Has(kind) {
			if facets, err = c.Archive.Facets(c.Ctx(), c.Caller, s.With(kind).Query()); err != nil {
				return nil, err
			}
		}
		f := filter{Kind: kind, Heading: frame.KindHeadings[kind]}
		for _, facet := range facets[kind] {
			f.Options = append(f.Options, optionOf(c, s, kind, facet))
		}
		switch kind {
		case "product":
			f.Options = productTree(c, f.Options)
		case "label", "status":
			order := c.Frame.IDs(kind)
			slices.SortFunc(f.Options, func(a, b option) int { return slices.Index(order, a.ID) - slices.Index(order, b.ID) })
		}
		if f.Options != nil {
			filters = append(filters, f)
		}
	}
	return filters, nil
}

// productTree shows a shared part under each of its wholes, but its own parts only once: else the tree could be huge.
func productTree(c *frame.Context, products []option) []option {
	slices.SortFunc(products, func(a, b option) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	places, isPart, shown := map[string]int{}, map[string]bool{}, map[string]bool{}
	for i, product := range products {
		places[product.ID] = i
		for _, part := range c.Frame.Parts(product.ID) {
			isPart[part] = true
		}
	}
	var grow func(option) option
	grow = func(node option) option {
		if shown[node.ID] {
			return node
		}
		shown[node.ID], node.Open = true, node.Chosen
		parts := c.Frame.Parts(node.ID)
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
