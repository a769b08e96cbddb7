package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

func query(c echo.Context) archive.Query {
	values := c.QueryParams()
	return archive.Query{
		Subject: subject(c), Action: access.Action(values.Get("action")), Text: values.Get("q"), FullText: values.Get("text"),
		Product: values["product"], Type: values["type"], Section: values["section"], Class: values["class"], Label: values["label"], Status: values["status"],
	}
}

func (s *api) list(c echo.Context, caller archive.Caller) error {
	q := query(c)
	q.Limit, q.Cursor = limit(c), c.QueryParam("cursor")
	page, err := s.archive.List(c.Request().Context(), caller, q)
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, page)
}

func (s *api) facets(c echo.Context, caller archive.Caller) error {
	facets, err := s.archive.Facets(c.Request().Context(), caller, query(c))
	if err != nil {
		return err
	}
	return answer(c, http.StatusOK, facets)
}

func (s *api) card(c echo.Context, caller archive.Caller) error {
	card, err := s.archive.Card(c.Request().Context(), caller, subject(c), wire.PathValue(c, "designation"))
	if err != nil {
		return err
	}
	return answerCard(c, http.StatusOK, card)
}

func answerCard(c echo.Context, status int, card archive.Card) error {
	c.Response().Header().Set("ETag", card.ETag())
	return answer(c, status, card)
}
