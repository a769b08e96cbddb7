package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

type filterRequest struct {
	archive.Subject
	Action access.Action `json:"action"`
}

func (s *api) filter(c echo.Context, caller archive.Caller) error {
	q, err := decode[filterRequest](c)
	if err != nil {
		return err
	}
	filter, err := s.archive.Filter(c.Request().Context(), caller, q.Subject, q.Action)
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, filter)
}
