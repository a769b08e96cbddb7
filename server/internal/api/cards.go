package api

import (
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

func query(c echo.Context) archive.Query {
	values := c.QueryParams()
	return archive.Query{
		Subject: subject(c), Action: access.Action(values.Get("action")), Text: values.Get("q"),
		Product: values["product"], Type: values["type"], Section: values["section"], Class: values["class"], Label: values["label"],
	}
}

func (s *api) list(c echo.Context, caller archive.Caller) error {
	q := query(c)
	q.Cursor = c.QueryParam("cursor")
	if c.QueryParams().Has("limit") {
		if q.Limit, _ = strconv.Atoi(c.QueryParam("limit")); q.Limit == 0 {
			q.Limit = -1 // out of range, where zero would ask for the default
		}
	}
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
	card, err := s.archive.Card(c.Request().Context(), caller, subject(c), pathValue(c, "designation"))
	if err != nil {
		return err
	}
	return answerCard(c, http.StatusOK, card)
}

func answerCard(c echo.Context, status int, card archive.Card) error {
	c.Response().Header().Set("ETag", card.ETag())
	return answer(c, status, card)
}
