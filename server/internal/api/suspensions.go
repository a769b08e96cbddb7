package api

import (
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

type suspensionBody struct {
	Reason string `json:"reason"`
}

type suspension struct {
	User   string    `json:"user"`
	Reason string    `json:"reason"`
	Since  time.Time `json:"since"`
}

// suspend needs no body.
func (s *api) suspend(c echo.Context, caller archive.Caller) (err error) {
	var body suspensionBody
	if c.Request().ContentLength != 0 {
		if body, err = decode[suspensionBody](c); err != nil {
			return err
		}
	}
	made, err := s.archive.Suspend(c.Request().Context(), caller, wire.PathValue(c, "user"), body.Reason)
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, suspension{made.User, made.Reason, made.Since})
}

func (s *api) resume(c echo.Context, caller archive.Caller) error {
	if err := s.archive.Reinstate(c.Request().Context(), caller, wire.PathValue(c, "user")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
