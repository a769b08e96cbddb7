package staff

import (
	"net/http"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type catalogPage struct {
	Listing     frame.Listing
	Filters     []filter
	Chosen      []option
	Spreadsheet string
	Bulk        string
}

func showCatalog(c *frame.Context) (err error) {
	s := c.Search()
	page := catalogPage{Spreadsheet: frame.Search{Path: "/cards.xlsx", Values: s.With("page").Values}.String()}
	page.Bulk = frame.Search{Path: "/desk/bulk", Values: s.With("page").Values}.String()
	if page.Listing, err = c.List(s, s.Query()); err != nil {
		return err
	}
	if page.Filters, err = filtersOf(c, s); err != nil {
		return err
	}
	for _, kind := range frame.FilterKinds {
		for _, id := range s.Values[kind] {
			page.Chosen = append(page.Chosen, optionOf(c, s, kind, archive.Facet{ID: id}))
		}
	}
	c.Frame.Search = s.Values.Get("text")
	return pages.Show(c, http.StatusOK, "catalog", c.T("page.Catalog"), page)
}
