package api

import (
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

type question struct {
	archive.Subject
	Action   access.Action `json:"action"`
	Document document      `json:"document"`
}

// A document is a designation, or an object that describes one.
type document struct {
	given     access.Document
	described bool
}

func (d *document) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if d.described = in.PeekKind() == '{'; d.described {
		return json.UnmarshalDecode(in, &d.given)
	}
	return json.UnmarshalDecode(in, &d.given.Designation)
}

func (q question) asked() archive.Question {
	return archive.Question{Subject: q.Subject, Action: q.Action, Document: q.Document.given, Described: q.Document.described}
}

type decision struct {
	Allow    bool   `json:"allow"`
	Revision string `json:"revision,omitempty"`
}

func (s *api) decide(c echo.Context, caller archive.Caller) (err error) {
	body := borrow()
	defer giveBack(body)
	if err := readBody(c, body); err != nil {
		return err
	}
	q, plain := plainQuestion(body.Bytes())
	if !plain {
		if q, err = unmarshal[question](body.Bytes()); err != nil {
			return err
		}
	}
	allow, revision, err := s.archive.Decide(c.Request().Context(), caller, q.asked())
	if err != nil {
		return err
	}
	return c.Blob(http.StatusOK, echo.MIMEApplicationJSON, decision{allow, revision}.appendLine(body.AvailableBuffer()))
}

type batch struct {
	Requests batchOf[question] `json:"requests"`
}

type decisions struct {
	Results  []decision `json:"results"`
	Revision string     `json:"revision"`
}

func (s *api) decideBatch(c echo.Context, caller archive.Caller) error {
	b, err := decode[batch](c)
	if err != nil {
		return err
	}
	if b.Requests == nil {
		return problemf(http.StatusBadRequest, "`requests` is missing")
	}
	questions := make([]archive.Question, len(b.Requests))
	for i, q := range b.Requests {
		questions[i] = q.asked()
	}
	allowed, revision, err := s.archive.DecideBatch(c.Request().Context(), caller, questions)
	if err != nil {
		return err
	}
	results := make([]decision, len(allowed))
	for i, allow := range allowed {
		results[i].Allow = allow
	}
	return answer(c, http.StatusOK, decisions{results, revision})
}
