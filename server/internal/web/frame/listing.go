package frame

import (
	"maps"
	"net/url"
	"slices"
	"strconv"

	"dopusk/internal/message"
	"dopusk/server/archive"
)

// PageSize is how many rows a page shows.
const PageSize = 50

// FilterKinds are what a listing can be narrowed by.
var FilterKinds = []string{"product", "type", "section", "class", "label", "status"}

// A Search is the whole state of a listing, as its URL has it.
type Search struct {
	Path   string
	Values url.Values
}

// Search reads the listing's state from the URL.
func (c *Context) Search() Search {
	s := Search{c.Path(), url.Values{}}
	for _, name := range append([]string{"text", "page"}, FilterKinds...) {
		if values := slices.DeleteFunc(c.QueryParams()[name], func(value string) bool { return value == "" }); len(values) > 0 {
			s.Values[name] = values
		}
	}
	if q := c.QueryParam("q"); q != "" && !s.Values.Has("text") { // as in bookmarks, and in the workstation's boxes
		s.Values.Set("text", q)
	}
	return s
}

// Query is the search as the archive takes it.
func (s Search) Query() archive.Query {
	v := s.Values
	return archive.Query{FullText: v.Get("text"), Product: v["product"], Type: v["type"], Section: v["section"], Class: v["class"], Label: v["label"], Status: v["status"]}
}

// With sets one parameter, and goes back to the first page.
func (s Search) With(name string, values ...string) Search {
	s.Values = maps.Clone(s.Values)
	delete(s.Values, "page")
	if s.Values[name] = values; len(values) == 0 {
		delete(s.Values, name)
	}
	return s
}

// Toggled turns one value of a filter on or off.
func (s Search) Toggled(kind, id string) Search {
	ids := slices.Clone(s.Values[kind])
	if i := slices.Index(ids, id); i >= 0 {
		return s.With(kind, slices.Delete(ids, i, i+1)...)
	}
	return s.With(kind, append(ids, id)...)
}

func (s Search) String() string {
	if len(s.Values) == 0 {
		return s.Path
	}
	return s.Path + "?" + s.Values.Encode()
}

// A Listing is one numbered page of cards.
type Listing struct {
	archive.Page
	First, Last    int
	Previous, Next string
}

// List reads the page that the search asks for.
func (c *Context) List(s Search, q archive.Query) (l Listing, err error) {
	number, _ := strconv.Atoi(s.Values.Get("page"))
	number = min(max(number, 1), 1e7)
	q.Limit, q.Skip = PageSize, (number-1)*PageSize
	if l.Page, err = c.Archive.List(c.Ctx(), c.Caller, q); err != nil {
		return l, err
	}
	l.First, l.Last = q.Skip+1, q.Skip+len(l.Cards)
	if number > 1 {
		l.Previous = s.With("page", strconv.Itoa(min(number-1, l.Total/PageSize+1))).String()
	}
	if l.NextCursor != nil {
		l.Next = s.With("page", strconv.Itoa(number+1)).String()
	}
	return l, nil
}

// KindHeadings name the [FilterKinds].
var KindHeadings = map[string]message.Key{
	"product": "page.Product", "type": "page.Type", "section": "page.Section", "class": "page.Class", "label": "page.Label", "status": "status.Heading",
}
