package archivist

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

// A cardForm is a card being registered or corrected.
type cardForm struct {
	Stored                    bool
	Designation, Title, Label string
	Corrections               map[string]string // by kind; empty where it follows from the designation
	Status                    access.Status
	ReplacedBy                *string // nil if the form has no such input
	Products                  []string
	Fields                    [][2]string
	ETag, Back                string

	Usual            []string // the site's usual fields that the card lacks
	LostFiles        bool     // a browser cannot be given its files back
	Preview          *archive.Preview
	Failure, Success string
}

var correctable = []string{"type", "section", "class"}

var systems = map[string]message.Key{
	"eskd": "page.ESKD", "old": "page.Departmental", "espd": "page.ESPD", "as": "page.AutomatedSystemsGOST34", "estd": "page.ESTD",
	"tu": "page.TechnicalSpecifications", "subject": "page.SubjectSystem", classify.Unknown: "page.NotRecognised",
}

func (cardForm) Systems() map[string]message.Key { return systems }
func (cardForm) Correctable() []string           { return correctable }
func (cardForm) Heading(kind string) message.Key { return frame.KindHeadings[kind] }

func readCardForm(values url.Values) cardForm {
	f := cardForm{
		Designation: values.Get("designation"), Title: values.Get("title"), Label: values.Get("label"),
		Corrections: map[string]string{}, Products: values["product"], ETag: values.Get("etag"), Back: values.Get("back"),
	}
	for _, kind := range correctable {
		f.Corrections[kind] = values.Get(kind)
	}
	if f.Status = access.Status(values.Get("status")); values.Has("replaced_by") {
		f.ReplacedBy = new(values.Get("replaced_by"))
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
		if _, given := fields[field[0]]; !given || field[1] != "" { // an offered field left empty must not undo a typed one
			fields[field[0]] = field[1]
		}
	}
	var status *access.Status
	if f.Status != "" {
		status = &f.Status
	}
	return archive.Draft{
		Title: &f.Title, Products: &f.Products, Fields: &fields, Status: status, ReplacedBy: f.ReplacedBy,
		Type: new(f.Corrections["type"]), Section: new(f.Corrections["section"]), Class: new(f.Corrections["class"]),
	}
}

func renderCardForm(c *frame.Context, f cardForm, refusal error) error {
	status, title := http.StatusOK, c.T("page.RegisterCard")
	if refusal != nil {
		status, f.Failure = c.Explain(refusal)
	}
	if f.Stored {
		title = c.T("page.CorrectCard")
	}
	if preview, err := c.Frame.Preview(f.Designation); err == nil {
		f.Preview = &preview
	}
	usual, err := c.Frame.UsualFields()
	if err != nil {
		return err
	}
	f.Usual = slices.DeleteFunc(usual, func(name string) bool {
		return slices.ContainsFunc(f.Fields, func(field [2]string) bool { return strings.EqualFold(field[0], name) })
	})
	return pages.Show(c, status, "form", title, f)
}

func showRegisterForm(c *frame.Context) error {
	if !c.Frame.MayRegister {
		return notArchivist(c)
	}
	return renderCardForm(c, cardForm{Label: c.Frame.Clearance, Designation: c.QueryParam("designation")}, nil)
}

// showPreview is the part of the form that a script fetches while a designation is typed.
func showPreview(c *frame.Context) error {
	if !c.Frame.MayRegister {
		return notArchivist(c)
	}
	f := cardForm{}
	if preview, err := c.Frame.Preview(c.QueryParam("designation")); err == nil {
		f.Preview = &preview
	}
	return pages.ShowPart(c, "form", "preview", f)
}

func registerCard(c *frame.Context) error {
	form, err := readFileForm(c, wire.MaxFile)
	if err != nil {
		return err
	}
	f := readCardForm(form.Values)
	f.LostFiles = form.next != nil
	draft := f.draft()
	draft.Designation, draft.Label = &f.Designation, &f.Label
	card, err := c.Archive.RegisterWithFiles(c.Ctx(), c.Caller, draft, form.files())
	switch err = form.outcome(err); {
	case frame.IsCorrectable(err):
		return renderCardForm(c, f, err)
	case err != nil:
		return err
	case !slices.Contains(card.Can, access.Card):
		return renderCardForm(c, cardForm{Label: c.Frame.Clearance, Success: c.T("page.RegisteredButHidden", card.Designation)}, nil)
	}
	return c.GoTo(frame.CardPath(card.Designation))
}

func showEditForm(c *frame.Context) error {
	card, err := c.Card()
	if err != nil {
		return err
	} else if !slices.Contains(card.Can, access.Edit) {
		return c.Forbid("portal.MayNotEdit", c.Frame.Login)
	}
	f := cardForm{
		Stored: true, Designation: card.Designation, Title: card.Title, Label: card.Label, Products: card.Products,
		Status: card.Status, ReplacedBy: &card.ReplacedBy,
		Corrections: map[string]string{}, ETag: card.ETag(), Back: c.QueryParam("back"),
	}
	for _, kind := range card.Corrected {
		f.Corrections[kind] = map[string]string{"type": card.Type, "section": card.Section, "class": card.Class}[kind]
	}
	for _, name := range slices.Sorted(maps.Keys(card.Fields)) {
		f.Fields = append(f.Fields, [2]string{name, card.Fields[name]})
	}
	return renderCardForm(c, f, nil)
}

func targetOf(c *frame.Context, etag string) archive.Target {
	return archive.Target{Designation: wire.PathValue(c, "designation"), IfMatch: etag}
}

func editCard(c *frame.Context) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	f := readCardForm(values)
	f.Stored, f.Designation = true, wire.PathValue(c, "designation")
	card, err := c.Archive.Edit(c.Ctx(), c.Caller, targetOf(c, f.ETag), f.draft())
	switch {
	case frame.IsCorrectable(err):
		return renderCardForm(c, f, err)
	case err != nil:
		return err
	case f.Back == "desk" || !slices.Contains(card.Can, access.Card):
		return c.GoTo("/desk")
	}
	return c.GoTo(frame.CardPath(card.Designation))
}
