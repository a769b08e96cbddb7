package api

import (
	"bytes"
	"fmt"
	"mime"
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"dopusk/data/access"
	"dopusk/server/archive"
)

const subjectType, resourceType = "user", "document"

// An accessRequest is the part that all AuthZEN requests share.
type accessRequest struct {
	Subject  *entity[struct{}]         `json:"subject"`
	Action   *actionEntity             `json:"action"`
	Resource *entity[*description]     `json:"resource"`
	Context  map[string]jsontext.Value `json:"context"`
}

type entity[P any] struct {
	Type       string `json:"type"`
	ID         string `json:"id"`
	Properties P      `json:"properties,omitzero"`
}

type actionEntity struct {
	Name       access.Action `json:"name"`
	Properties struct{}      `json:"properties,omitzero"`
}

type description struct {
	Label    string   `json:"label"`
	Products []string `json:"products"`
	Type     string   `json:"type"`
	Section  string   `json:"section"`
	Class    string   `json:"class"`
	Status   string   `json:"status"`
}

// describes is false of corrections alone: clients send a `type` or a `status` of their own with a card of the catalog, and
// a document that is not there is then denied. It does not ask the catalog, or a refusal would tell a missing card from
// a hidden one. Registering is never judged by a stored card, so there a correction must not be lost.
func (d *description) describes(action access.Action) bool {
	return d != nil && (d.Label != "" || len(d.Products) > 0 || action == access.Register && d.Type+d.Section+d.Class+d.Status != "")
}

// decodeAuthZEN differs from decode as the standard asks: it wants the content type, and passes over most unknown members.
func decodeAuthZEN[T any](c echo.Context) (value T, err error) {
	if kind, _, _ := mime.ParseMediaType(c.Request().Header.Get("Content-Type")); kind != echo.MIMEApplicationJSON {
		return value, problemf(http.StatusBadRequest, "send the header `Content-Type: application/json`")
	}
	body, err := decode[jsontext.Value](c)
	if err != nil {
		return value, err
	}
	return decodeObject[T](body, "the body")
}

func decodeObject[T any](text jsontext.Value, name string) (value T, err error) {
	if text.Kind() != '{' {
		return value, problemf(http.StatusBadRequest, "%s must be a JSON object", name)
	}
	if err := json.Unmarshal(text, &value); err != nil {
		return value, problemf(http.StatusBadRequest, "%s", describe(err))
	}
	return value, checkSlips(jsontext.NewDecoder(bytes.NewBuffer(text)), "")
}

// A sought is the member that a search leaves open, and ignores if it is given.
type sought string

const soughtNothing, soughtSubject, soughtResource, soughtAction sought = "", "subject.id", "resource.id", "action"

func (r accessRequest) missing(open sought) string {
	switch {
	case r.Subject == nil:
		return "subject"
	case r.Subject.Type == "":
		return "subject.type"
	case r.Subject.ID == "" && open != soughtSubject:
		return "subject.id"
	case r.Action == nil && open != soughtAction:
		return "action"
	case open != soughtAction && r.Action.Name == "":
		return "action.name"
	case r.Resource == nil:
		return "resource"
	case r.Resource.Type == "":
		return "resource.type"
	case r.Resource.ID == "" && open != soughtResource:
		return "resource.id"
	}
	return ""
}

// errForeignType is no fault of a request: the standard answers it with a denial, or with no results.
var errForeignType = fmt.Errorf("only subjects of the type %q and resources of the type %q are known here", subjectType, resourceType)

func (r accessRequest) question(open sought) (*archive.Question, error) {
	if name := r.missing(open); name != "" {
		return nil, problemf(http.StatusBadRequest, "`%s` is missing", name)
	}
	if r.Subject.Type != subjectType || r.Resource.Type != resourceType {
		return nil, errForeignType
	}
	q := &archive.Question{}
	if open != soughtSubject {
		q.User = r.Subject.ID
	}
	if open != soughtAction {
		q.Action = r.Action.Name
	}
	if open != soughtResource {
		if d := r.Resource.Properties; d.describes(q.Action) {
			q.Described = true
			q.Document = access.Document{Label: d.Label, Products: d.Products, Type: d.Type, Section: d.Section, Class: d.Class, Status: access.Status(d.Status)}
		}
		q.Document.Designation = r.Resource.ID
	}
	if len(r.Context) == 0 { // many clients always send one, which must not shut a user's token out
		return q, nil
	}
	var err error
	q.Context, err = json.Marshal(r.Context, json.Deterministic(true))
	return q, err
}
