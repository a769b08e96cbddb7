package web

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"dopusk/server/archive"
)

const pageSize = 50

var filterKinds = []string{"product", "type", "section", "class", "label"}

// A search is the whole state of a listing, as its URL has it.
type search struct {
	path   string
	values url.Values
}

func (v *visit) search() search {
	s := search{v.Path(), url.Values{}}
	for _, name := range append([]string{"q", "page"}, filterKinds...) {
		if values := slices.DeleteFunc(v.QueryParams()[name], func(value string) bool { return value == "" }); len(values) > 0 {
			s.values[name] = values
		}
	}
	return s
}

func (s search) query() archive.Query {
	v := s.values
	return archive.Query{Text: v.Get("q"), Product: v["product"], Type: v["type"], Section: v["section"], Class: v["class"], Label: v["label"]}
}

// with goes back to the first page.
func (s search) with(name string, values ...string) search {
	s.values = maps.Clone(s.values)
	delete(s.values, "page")
	if s.values[name] = values; len(values) == 0 {
		delete(s.values, name)
	}
	return s
}

func (s search) toggled(kind, id string) search {
	ids := slices.Clone(s.values[kind])
	if i := slices.Index(ids, id); i >= 0 {
		return s.with(kind, slices.Delete(ids, i, i+1)...)
	}
	return s.with(kind, append(ids, id)...)
}

func (s search) String() string {
	if len(s.values) == 0 {
		return s.path
	}
	return s.path + "?" + s.values.Encode()
}

// A listing is one numbered page of cards.
type listing struct {
	archive.Page
	First, Last    int
	Previous, Next string
}

func (v *visit) list(s search, q archive.Query) (l listing, err error) {
	number, _ := strconv.Atoi(s.values.Get("page"))
	number = min(max(number, 1), 1e7)
	q.Limit, q.Skip = pageSize, (number-1)*pageSize
	if l.Page, err = v.archive.List(v.Request().Context(), v.caller, q); err != nil {
		return l, err
	}
	l.First, l.Last = q.Skip+1, q.Skip+len(l.Cards)
	if number > 1 {
		l.Previous = s.with("page", strconv.Itoa(min(number-1, l.Total/pageSize+1))).String()
	}
	if l.NextCursor != nil {
		l.Next = s.with("page", strconv.Itoa(number+1)).String()
	}
	return l, nil
}

type catalogPage struct {
	Listing     listing
	Filters     []filter
	Chosen      []option
	Spreadsheet string
}

func (v *visit) catalog() (err error) {
	s := v.search()
	page := catalogPage{Spreadsheet: search{"/cards.xlsx", s.with("page").values}.String()}
	if page.Listing, err = v.list(s, s.query()); err != nil {
		return err
	}
	if page.Filters, err = v.filters(s); err != nil {
		return err
	}
	for _, kind := range filterKinds {
		for _, id := range s.values[kind] {
			page.Chosen = append(page.Chosen, v.option(s, kind, archive.Facet{ID: id}))
		}
	}
	v.frame.Search = s.values.Get("q")
	return v.show(http.StatusOK, "catalog", "Catalog", page)
}
