package web

import (
	"net/http"
	"strings"

	"dopusk/server/archive"
)

type documentsPage struct {
	Query   string
	Filters []picker
	Sifted  bool
	Listing listing

	Failure, Success string
}

func (v *visit) documents(w *archive.Workstation) (err error) {
	s, g := v.search(), glossary{v.frame, w.Model}
	page := documentsPage{Query: s.values.Get("q"), Sifted: len(s.with("page").values) > 0}
	for _, kind := range filterKinds {
		id, err := g.resolve(kind, strings.TrimSpace(s.values.Get(kind)))
		if err != nil {
			_, page.Failure = v.explain(err)
		} else if id != "" {
			s.values.Set(kind, id)
		}
		f := field{Key: kind, Heading: kindHeadings[kind], Kind: kind}
		page.Filters = append(page.Filters, g.picker(f, id, v.frame.T(f.Heading)))
	}
	if page.Failure == "" {
		if page.Listing, err = v.list(s, s.query()); err != nil {
			return err
		}
	}
	return v.show(http.StatusOK, "admin_documents", "Documents", page)
}
