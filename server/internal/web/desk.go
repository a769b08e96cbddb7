package web

import (
	"maps"
	"net/http"
	"net/url"
	"slices"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/server/internal/wire"
)

// queue lists the cards that could not be classified, and that the user could correct.
func (v *visit) queue() error {
	if !v.frame.MayRegister {
		return errNotYours
	}
	l, err := v.list(v.search(), archive.Query{Action: access.Edit, Type: []string{classify.Unknown}})
	if err != nil {
		return err
	}
	return v.show(http.StatusOK, "queue", "Unclassified cards", l)
}

// A cardForm is a card being registered or corrected.
type cardForm struct {
	Stored                    bool
	Designation, Title, Label string
	Corrections               map[string]string // by kind; empty where it follows from the designation
	Products                  []string
	Fields                    [][2]string
	ETag, Back                string

	Preview          *archive.Preview
	Failure, Success string
}

var correctable = []string{"type", "section", "class"}

var systems = map[string]string{
	"eskd": "ESKD", "old": "Departmental", "espd": "ESPD", "as": "Automated systems, GOST 34", "estd": "ESTD",
	"tu": "Technical specifications", "subject": "Subject system", classify.Unknown: "Not recognised",
}

func (cardForm) Systems() map[string]string { return systems }
func (cardForm) Correctable() []string      { return correctable }
func (cardForm) Heading(kind string) string { return kindHeadings[kind] }

func readCardForm(values url.Values) cardForm {
	f := cardForm{
		Designation: values.Get("designation"), Title: values.Get("title"), Label: values.Get("label"),
		Corrections: map[string]string{}, Products: values["product"], ETag: values.Get("etag"), Back: values.Get("back"),
	}
	for _, kind := range correctable {
		f.Corrections[kind] = values.Get(kind)
	}
	for i, name := range values["field"] {
		if i < len(values["value"]) && name+values["value"][i] != "" {
			f.Fields = append(f.Fields, [2]string{name, values["value"][i]})
		}
	}
	return f
}

func (f cardForm) draft() archive.Draft {
	fields := map[string]string{}
	for _, field := range f.Fields {
		fields[field[0]] = field[1]
	}
	return archive.Draft{
		Title: &f.Title, Products: &f.Products, Fields: &fields,
		Type: new(f.Corrections["type"]), Section: new(f.Corrections["section"]), Class: new(f.Corrections["class"]),
	}
}

func (v *visit) showCardForm(f cardForm, refusal error) error {
	status, title := http.StatusOK, "Register a card"
	if refusal != nil {
		status, f.Failure = v.explain(refusal)
	}
	if f.Stored {
		title = "Correct the card"
	}
	if preview, err := v.frame.Preview(f.Designation); err == nil {
		f.Preview = &preview
	}
	return v.show(status, "form", title, f)
}

func (v *visit) registerForm() error {
	if !v.frame.MayRegister {
		return errNotYours
	}
	return v.showCardForm(cardForm{Label: v.frame.Clearance, Designation: v.QueryParam("designation")}, nil)
}

// preview is the part of the form that a script fetches while a designation is typed.
func (v *visit) preview() error {
	if !v.frame.MayRegister {
		return errNotYours
	}
	f := cardForm{}
	if preview, err := v.frame.Preview(v.QueryParam("designation")); err == nil {
		f.Preview = &preview
	}
	return v.frame.showPart(v, http.StatusOK, "form", "preview", view{frame: v.frame, Page: f})
}

func (v *visit) register() error {
	values, err := v.form()
	if err != nil {
		return err
	}
	f := readCardForm(values)
	draft := f.draft()
	draft.Designation, draft.Label = &f.Designation, &f.Label
	card, err := v.archive.Register(v.Request().Context(), v.caller, archive.Subject{}, draft)
	switch {
	case isMendable(err):
		return v.showCardForm(f, err)
	case err != nil:
		return err
	case !slices.Contains(card.Can, access.Card):
		return v.showCardForm(cardForm{Label: v.frame.Clearance, Success: v.frame.T("%s is registered. The rules do not let you see it.", card.Designation)}, nil)
	}
	return v.goTo(cardPath(card.Designation))
}

func (v *visit) editForm() error {
	card, err := v.openCard()
	if err != nil {
		return err
	} else if !slices.Contains(card.Can, access.Edit) {
		return failure{http.StatusForbidden, v.frame.Login + " may not edit this card"}
	}
	f := cardForm{
		Stored: true, Designation: card.Designation, Title: card.Title, Label: card.Label, Products: card.Products,
		Corrections: map[string]string{}, ETag: card.ETag(), Back: v.QueryParam("back"),
	}
	for _, kind := range card.Corrected {
		f.Corrections[kind] = map[string]string{"type": card.Type, "section": card.Section, "class": card.Class}[kind]
	}
	for _, name := range slices.Sorted(maps.Keys(card.Fields)) {
		f.Fields = append(f.Fields, [2]string{name, card.Fields[name]})
	}
	return v.showCardForm(f, nil)
}

func (v *visit) target(etag string) archive.Target {
	return archive.Target{Designation: wire.PathValue(v, "designation"), IfMatch: etag}
}

func (v *visit) edit() error {
	values, err := v.form()
	if err != nil {
		return err
	}
	f := readCardForm(values)
	f.Stored, f.Designation = true, wire.PathValue(v, "designation")
	card, err := v.archive.Edit(v.Request().Context(), v.caller, v.target(f.ETag), f.draft())
	switch {
	case isMendable(err):
		return v.showCardForm(f, err)
	case err != nil:
		return err
	case f.Back == "desk" || !slices.Contains(card.Can, access.Card):
		return v.goTo("/desk")
	}
	return v.goTo(cardPath(card.Designation))
}

func (v *visit) relabel() error {
	values, err := v.form()
	if err != nil {
		return err
	}
	card, err := v.archive.Relabel(v.Request().Context(), v.caller, v.target(values.Get("etag")), values.Get("label"))
	if err != nil {
		return err
	}
	return v.goTo(cardPath(card.Designation))
}

func (v *visit) delete() error {
	values, err := v.form()
	if err == nil {
		err = v.archive.Delete(v.Request().Context(), v.caller, v.target(values.Get("etag")))
	}
	if err != nil {
		return err
	}
	return v.goTo("/")
}
