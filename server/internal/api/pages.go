package api

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"dopusk/internal/message"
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
	turn, err := strconv.Atoi(cmp.Or(c.QueryParam("turn"), "0"))
	if err != nil {
		turn = -1 // which the archive refuses
	}
	asked := cmp.Or(c.QueryParam("language"), message.Plain.Tag.String())
	known := slices.IndexFunc(message.Languages, func(l *message.Language) bool { return l.Tag.String() == asked })
	if known < 0 {
		return problemf(http.StatusBadRequest, "`language` must be one of the portal's, such as en or ru")
	}
	png, err := s.archive.TurnedPage(message.WithLanguage(c.Request().Context(), message.Languages[known]), caller, file, number, size, turn)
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
