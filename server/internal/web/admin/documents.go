package admin

import (
	"net/http"
	"strings"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

type documentsPage struct {
	Query    string
	Filters  []picker
	Filtered bool
	Listing  frame.Listing

	Failure, Success string
}

func showDocuments(c *frame.Context, w *archive.Workstation) (err error) {
	s, g := c.Search(), glossary{c.Frame, w.Model}
	page := documentsPage{Query: s.Values.Get("text"), Filtered: len(s.With("page").Values) > 0}
	for _, kind := range frame.FilterKinds {
		id, err := g.resolve(kind, strings.TrimSpace(s.Values.Get(kind)))
		if err != nil {
			_, page.Failure = c.Explain(err)
		} else if id != "" {
			s.Values.Set(kind, id)
		}
		f := field{Key: kind, Heading: frame.KindHeadings[kind], Kind: kind}
		page.Filters = append(page.Filters, g.picker(f, id, c.T(f.Heading)))
	}
	if page.Failure == "" {
		if page.Listing, err = c.List(s, s.Query()); err != nil {
			return err
		}
	}
	return pages.Show(c, http.StatusOK, "documents", c.T("page.Documents"), page)
}
