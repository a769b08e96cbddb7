package api

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

type searchRequest struct {
	accessRequest
	Page pageRequest `json:"page"`
}

type searchResults[R any] struct {
	Page struct {
		NextToken string `json:"next_token"`
		Count     int    `json:"count"`
		Total     int    `json:"total"`
	} `json:"page"`
	Results []R `json:"results"`
}

// search answers with the page that find gives, each id of it as show makes it.
func search[R any](c echo.Context, open sought, show func(id string) R, find func(archive.Question, place) (found, error)) error {
	r, err := decodeAuthZEN[searchRequest](c)
	if err != nil {
		return err
	}
	var results searchResults[R]
	q, err := r.question(open)
	if errors.Is(err, errForeignType) {
		return answer(c, http.StatusOK, results)
	}
	if err != nil {
		return err
	}
	at, err := r.Page.place(*q)
	if err != nil {
		return err
	}
	page, err := find(*q, at)
	if err != nil {
		return err
	}
	for _, id := range page.ids {
		results.Results = append(results.Results, show(id))
	}
	results.Page.Count, results.Page.Total = len(page.ids), page.total
	if page.next != "" {
		results.Page.NextToken = place{page.next, at.limit}.token(*q)
	}
	return answer(c, http.StatusOK, results)
}

func entityOf(kind string) func(id string) entity[struct{}] {
	return func(id string) entity[struct{}] { return entity[struct{}]{Type: kind, ID: id} }
}

func (s *api) searchSubjects(c echo.Context, caller archive.Caller) error {
	return search(c, soughtSubject, entityOf(subjectType), func(q archive.Question, at place) (found, error) {
		logins, err := s.archive.Allowed(c.Request().Context(), caller, q)
		return at.cut(logins, strings.Compare), err
	})
}

func (s *api) searchResources(c echo.Context, caller archive.Caller) error {
	return search(c, soughtResource, entityOf(resourceType), func(q archive.Question, at place) (found, error) {
		page, err := s.archive.List(c.Request().Context(), caller, archive.Query{Subject: q.Subject, Action: q.Action, Limit: at.limit, Cursor: at.after})
		f := found{total: page.Total}
		for _, card := range page.Cards {
			f.ids = append(f.ids, card.Designation)
		}
		if page.NextCursor != nil {
			f.next = *page.NextCursor
		}
		return f, err
	})
}

func (s *api) searchActions(c echo.Context, caller archive.Caller) error {
	show := func(name string) actionEntity { return actionEntity{Name: access.Action(name)} }
	rank := func(name string) int { return slices.Index(access.Actions[:], access.Action(name)) }
	return search(c, soughtAction, show, func(q archive.Question, at place) (found, error) {
		can, err := s.archive.Can(c.Request().Context(), caller, q)
		names := make([]string, len(can))
		for i, action := range can {
			names[i] = string(action)
		}
		return at.cut(names, func(a, b string) int { return rank(a) - rank(b) }), err
	})
}
