package admin

import (
	"errors"
	"net/http"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

const maxUses = 20

type itemPage struct {
	ruleList
	Form     itemForm
	Name     string
	Sections [][]input
	Written  bool
	Model    *access.Model

	Uses     []string
	MoreUses int
	Staff    *userPanel

	Failure, Success, Secret string
}

// An input is a field with what it holds.
type input struct {
	field
	Text   string
	Chosen []term
	Picker picker
}

func (t ruleList) form(c *frame.Context, w *archive.Workstation) error {
	return t.showStored(c, w, c.QueryParam("id"), itemPage{}, nil)
}

// showStored draws the item as the rules have it, or with no id an empty one.
func (t ruleList) showStored(c *frame.Context, w *archive.Workstation, id string, page itemPage, refusal error) error {
	items, _, err := t.items(w)
	if err != nil {
		return err
	}
	id = edit.Op{List: t.List, ID: id}.Key()
	if id != "" && items[id] == nil {
		return errNoItem
	}
	was := edit.Item{}
	for _, f := range t.Fields {
		if value := f.value(items[id], w.Model); len(value.Texts) > 0 {
			was[f.Key] = value
		}
	}
	page.Form = itemForm{ID: id, Base: w.Revision, New: id == "", Was: was, Now: was}
	return t.show(c, w, page, refusal)
}

func (t ruleList) show(c *frame.Context, w *archive.Workstation, page itemPage, refusal error) error {
	_, written, err := t.items(w)
	if err != nil {
		return err
	}
	g, form := glossary{c.Frame, w.Model}, page.Form
	page.ruleList, page.Model, page.Written = t, w.Model, !form.New && written[form.ID] != nil
	page.Name = titleOf(form.Was)
	for i, f := range t.Fields {
		if i == 0 || f.Section != "" {
			page.Sections = append(page.Sections, nil)
		}
		last := &page.Sections[len(page.Sections)-1]
		*last = append(*last, g.input(f, form))
	}
	if t.List == "users" && page.Written {
		page.Staff = userPanelOf(c, w, form.ID)
	}
	status := http.StatusOK
	if refusal != nil {
		status, page.Failure = c.Explain(refusal)
	}
	return pages.Show(c, status, "item", c.T(t.Heading), page)
}

func (g glossary) input(f field, form itemForm) input {
	texts := form.Now[f.Key].Texts
	in := input{field: f, Text: strings.Join(texts, "\n")}
	switch f.Control {
	case manyControl:
		in.Chosen, in.Picker = g.terms(f.Kind, texts), g.picker(f, form.unknown[f.Key], g.frame.T("admin.Add")+"…")
	case oneControl:
		in.Picker = g.picker(f, in.Text+form.unknown[f.Key], "—")
		in.Picker.Required = f.Required
	case textControl, dateControl, linesControl, tickControl:
	}
	return in
}

func (t ruleList) submit(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil {
		return err
	}
	items, _, err := t.items(w)
	if err != nil {
		return err
	}
	form, refusal := t.read(glossary{c.Frame, w.Model}, values)
	op := t.op(form)
	switch exists := items[op.Key()] != nil; {
	case errors.Is(refusal, frame.ErrBadForm):
		return refusal
	case !form.New && !exists: // or the changed keys alone would bring it back
		return errNoItem
	case form.New && exists:
		refusal = errIDTaken
	case refusal == nil && !values.Has("more"):
		refusal = t.check(form)
	}
	if refusal != nil || values.Has("more") {
		return t.show(c, w, itemPage{Form: form}, refusal)
	}
	back := t.Path()
	if t.List == "users" && !form.New {
		back = itemPath(t.List, form.ID)
	}
	if err = confirm(c, archive.Change{Base: form.Base, Ops: []edit.Op{op}}, back); frame.IsCorrectable(err) {
		return t.show(c, w, itemPage{Form: form}, err)
	}
	return err
}

func (t ruleList) delete(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	if err != nil || values.Get("base") == "" {
		return frame.ErrBadForm
	}
	id := values.Get("id")
	change := archive.Change{Base: values.Get("base"), Ops: []edit.Op{{List: t.List, ID: id, Delete: true}}}
	page := confirmPage{Back: t.Path()}
	if t.List == "users" {
		belongings, err := w.Belongings(id)
		if err != nil {
			return err
		}
		if change.Ops = append(change.Ops, belongings...); belongings != nil {
			page.Note = c.T("admin.BelongingsGoToo")
		}
	}
	if uses := w.UsesOf(t.List, id); len(uses) > len(change.Ops)-1 {
		// Deleting what was written over a built-in entry leaves that entry, and so breaks nothing.
		if effect, err := w.Preview(c.Ctx(), change); err != nil || len(effect.Problems) > 0 {
			shown := min(len(uses), maxUses)
			return t.showStored(c, w, id, itemPage{Uses: uses[:shown], MoreUses: len(uses) - shown}, errInUse)
		}
	}
	return renderEffect(c, change, page, nil)
}
