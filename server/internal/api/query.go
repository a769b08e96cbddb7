package api

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
)

var (
	subjectParameters = []string{"user", "context"}
	filterParameters  = []string{"product", "type", "section", "class", "label", "status"} // the only ones that may repeat
	listParameters    = slices.Concat(subjectParameters, filterParameters, []string{"action", "q", "text", "limit", "cursor"})
)

// checkQuery refuses what Echo would pass over, because a filter that is dropped widens a listing.
func checkQuery(raw string, known []string) error {
	if raw == "" {
		return nil
	}
	values, err := url.ParseQuery(raw)
	if err != nil {
		return problemf(http.StatusBadRequest, "the query is malformed: %v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch {
		case len(known) == 0:
			return problemf(http.StatusBadRequest, "unknown parameter %q: this route takes none", name)
		case !slices.Contains(known, name):
			return problemf(http.StatusBadRequest, "unknown parameter %q: this route takes %s", name, strings.Join(known, ", "))
		case len(values[name]) > 1 && !slices.Contains(filterParameters, name):
			return problemf(http.StatusBadRequest, "the parameter %q is given twice", name)
		}
	}
	return nil
}

func subject(c echo.Context) archive.Subject {
	return archive.Subject{User: c.QueryParam("user"), Context: []byte(c.QueryParam("context"))}
}

// limit gives zero, which asks for the default, only if none is given. A malformed one is out of range.
func limit(c echo.Context) int {
	n, err := strconv.Atoi(c.QueryParam("limit"))
	if c.QueryParams().Has("limit") && (err != nil || n == 0) {
		return -1
	}
	return n
}
