package admin

import (
	"strconv"

	"dopusk/server/internal/web/frame"
)

// A pager says which rows of a long table are shown.
type pager struct {
	First, Last, Total int
	Previous, Next     string
}

// paginate cuts out the page that the address asks for.
func paginate[T any](c *frame.Context, rows []T) ([]T, pager) {
	number, _ := strconv.Atoi(c.QueryParam("page"))
	number = max(min(number, (len(rows)+frame.PageSize-1)/frame.PageSize), 1)
	l, s := pager{First: (number-1)*frame.PageSize + 1, Last: min(number*frame.PageSize, len(rows)), Total: len(rows)}, frame.Search{Path: c.Path(), Values: c.QueryParams()}
	if number > 1 {
		l.Previous = s.With("page", strconv.Itoa(number-1)).String()
	}
	if l.Last < len(rows) {
		l.Next = s.With("page", strconv.Itoa(number+1)).String()
	}
	return rows[l.First-1 : l.Last], l
}
