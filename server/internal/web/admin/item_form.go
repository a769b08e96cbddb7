package admin

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"dopusk/data/edit"
	"dopusk/internal/mailbox"
	"dopusk/internal/message"
	"dopusk/server/internal/web/frame"
)

var (
	errNoID       = frame.Refuse(http.StatusBadRequest, "form.NoID")
	errIDTaken    = frame.Refuse(http.StatusConflict, "form.IDTaken")
	errNoItem     = frame.Refuse(http.StatusNotFound, "form.NoItem")
	errInUse      = frame.Refuse(http.StatusConflict, "form.InUse")
	errNoEffect   = frame.Refuse(http.StatusBadRequest, "form.NoEffect")
	errNoClaim    = frame.Refuse(http.StatusBadRequest, "form.NoClaim")
	errEveryone   = frame.Refuse(http.StatusBadRequest, "form.NoPeople")
	errEverything = frame.Refuse(http.StatusBadRequest, "form.NoDocuments")
)

// An itemForm is an item as it was drawn and as it is typed. Only their difference is saved,
// so that a form never puts back what someone else has changed meanwhile.
type itemForm struct {
	ID, Base string
	New      bool
	Was, Now edit.Item

	unknown map[string]string // by key, what was typed and is no id
}

// read returns the form even with a refusal, so that it can be shown again.
func (t ruleList) read(g glossary, values url.Values) (form itemForm, refusal error) {
	form = itemForm{ID: values.Get("id"), Base: values.Get("base"), New: values.Has("new"), Now: edit.Item{}, unknown: map[string]string{}}
	if json.Unmarshal([]byte(values.Get("was")), &form.Was) != nil || form.Base == "" {
		return form, frame.ErrBadForm
	}
	if form.New {
		form.ID = strings.TrimSpace(form.ID)
	}
	for _, f := range t.Fields {
		was := form.Was[f.Key]
		if form.Now[f.Key] = was; !values.Has(f.Key) { // every control sends something, so this is not an emptied one
			continue
		}
		var texts []string
		for _, text := range f.typed(values[f.Key]) {
			var err error
			if i := slices.IndexFunc(was.Texts, func(old string) bool { return tidy(old) == text }); i >= 0 {
				text = was.Texts[i]
			} else if text, err = g.resolve(f.Kind, text); err != nil {
				form.unknown[f.Key], refusal = text, cmp.Or(refusal, err)
				continue
			}
			if !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
		}
		form.Now[f.Key] = edit.Value{Texts: texts, List: len(texts) > 1 || was.List && texts != nil}
	}
	return form, refusal
}

func (f field) typed(sent []string) (texts []string) {
	if f.Control == linesControl {
		sent = strings.Split(strings.Join(sent, "\n"), "\n")
	}
	for _, text := range sent {
		if text = tidy(text); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// tidy drops what a browser adds to a text, and what a person cannot see.
func tidy(text string) string { return strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n")) }

// check keeps an emptied side of a rule from being taken for all, and a forgotten tick from overriding its cells.
func (t ruleList) check(form itemForm) error {
	if form.ID == "" {
		return errNoID
	}
	for _, f := range t.Fields {
		given := form.Now[f.Key].Texts != nil
		hasCells := slices.ContainsFunc(t.Fields, func(cell field) bool {
			return strings.HasPrefix(cell.Key, f.Key+".") && form.Now[cell.Key].Texts != nil
		})
		switch {
		case f.Key == "who" && given == hasCells:
			return errEveryone
		case f.Key == "what" && given == hasCells:
			return errEverything
		case f.Key == "allow" && given == (form.Now["deny"].Texts != nil):
			return errNoEffect
		case f.Key == "can" && given == (form.Now["cannot"].Texts != nil):
			return errNoClaim
		case f.Key == "never" && given == (form.Now["always"].Texts != nil):
			return frame.Refuse(http.StatusBadRequest, "invariant.NoClaim")
		case f.Key == "email" && given && !mailbox.IsAddress(form.Now[f.Key].Texts[0]):
			return frame.Refuse(http.StatusBadRequest, "form.BadEmail")
		case f.Required && !given:
			return frame.Refuse(http.StatusBadRequest, "form.Required", message.New(f.Heading))
		}
	}
	return nil
}

func (t ruleList) op(form itemForm) edit.Op {
	op := edit.Op{List: t.List, ID: form.ID, Set: edit.Item{}}
	for key, value := range form.Now {
		if !slices.Equal(value.Texts, form.Was[key].Texts) {
			op.Set[key] = value
			if strings.HasPrefix(key, "document.") { // a test's lone designation would give way to the key
				op.Set[designationKey] = form.Now[designationKey]
			}
		}
	}
	return op
}
