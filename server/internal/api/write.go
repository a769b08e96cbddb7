package api

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

// A member tells null, which clears, from absence, which keeps. A plain pointer is nil for both.
type member[T any] struct{ value *T }

func (m *member[T]) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	m.value = new(T)
	return json.UnmarshalDecode(in, m.value)
}

type draft struct {
	Designation member[string]            `json:"designation"`
	Title       member[string]            `json:"title"`
	Label       member[string]            `json:"label"`
	Type        member[string]            `json:"type"`
	Section     member[string]            `json:"section"`
	Class       member[string]            `json:"class"`
	Status      member[access.Status]     `json:"status"`
	ReplacedBy  member[string]            `json:"replaced_by"`
	Products    member[[]string]          `json:"products"`
	Fields      member[map[string]string] `json:"fields"`
}

func decodeDraft(c echo.Context) (archive.Draft, error) {
	d, err := decode[draft](c)
	return archive.Draft{
		Designation: d.Designation.value, Title: d.Title.value, Label: d.Label.value,
		Type: d.Type.value, Section: d.Section.value, Class: d.Class.value,
		Status: d.Status.value, ReplacedBy: d.ReplacedBy.value,
		Products: d.Products.value, Fields: d.Fields.value,
	}, err
}

func target(c echo.Context) archive.Target {
	return archive.Target{
		Subject: subject(c), Designation: wire.PathValue(c, "designation"),
		IfMatch: strings.Join(c.Request().Header.Values("If-Match"), ","),
	}
}

func (s *api) register(c echo.Context, caller archive.Caller) error {
	d, err := decodeDraft(c)
	if err != nil {
		return err
	}
	card, err := s.archive.Register(c.Request().Context(), caller, subject(c), d)
	if err != nil {
		return err
	}
	c.Response().Header().Set("Location", "/v1/cards/"+url.PathEscape(card.Designation))
	return answerCard(c, http.StatusCreated, card)
}

func (s *api) edit(c echo.Context, caller archive.Caller) error {
	d, err := decodeDraft(c)
	if err != nil {
		return err
	}
	card, err := s.archive.Edit(c.Request().Context(), caller, target(c), d)
	if err != nil {
		return err
	}
	return answerCard(c, http.StatusOK, card)
}

func (s *api) rename(c echo.Context, caller archive.Caller) error {
	body, err := decode[struct {
		Designation string `json:"designation"`
	}](c)
	if err != nil {
		return err
	}
	card, err := s.archive.Rename(c.Request().Context(), caller, target(c), body.Designation)
	if err != nil {
		return err
	}
	c.Response().Header().Set("Location", "/v1/cards/"+url.PathEscape(card.Designation))
	return answerCard(c, http.StatusOK, card)
}

func (s *api) relabel(c echo.Context, caller archive.Caller) error {
	body, err := decode[struct {
		Label string `json:"label"`
	}](c)
	if err != nil {
		return err
	}
	card, err := s.archive.Relabel(c.Request().Context(), caller, target(c), body.Label)
	if err != nil {
		return err
	}
	return answerCard(c, http.StatusOK, card)
}

func (s *api) delete(c echo.Context, caller archive.Caller) error {
	if err := s.archive.Delete(c.Request().Context(), caller, target(c)); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
