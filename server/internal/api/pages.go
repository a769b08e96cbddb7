package api

import (
	"errors"
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

const retryAfterBusy = "5" // seconds

func (s *api) filePage(c echo.Context, caller archive.Caller) error {
	number, err := strconv.Atoi(c.Param("n"))
	if err != nil && !errors.Is(err, strconv.ErrRange) || number < 1 { // a huge number is only past the last
		return problemf(http.StatusBadRequest, "the page must be a number from 1")
	}
	file := archive.FileRef{Subject: subject(c), Designation: wire.PathValue(c, "designation"), Name: wire.PathValue(c, "name")}
	if file.Version, err = countingNumber(c, "version"); err != nil {
		return err
	}
	size, err := countingNumber(c, "size")
	if err != nil {
		return err
	}
	png, err := s.archive.Page(c.Request().Context(), caller, file, number, size)
	if errors.Is(err, archive.ErrBusy) {
		c.Response().Header().Set("Retry-After", retryAfterBusy)
	}
	if err != nil {
		return err
	}
	return c.Blob(http.StatusOK, "image/png", png)
}

// countingNumber returns 0 if the parameter is not given.
func countingNumber(c echo.Context, name string) (int, error) {
	if !c.QueryParams().Has(name) {
		return 0, nil
	}
	n, err := strconv.Atoi(c.QueryParam(name))
	if err != nil || n < 1 {
		return 0, problemf(http.StatusBadRequest, "`%s` must be a number from 1", name)
	}
	return n, nil
}
