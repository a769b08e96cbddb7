package admin

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"dopusk/data/edit"
	"dopusk/server/archive"
	"dopusk/server/internal/request"
	"dopusk/server/internal/web/frame"
)

type confirmPage struct {
	archive.Effect
	Edits                []editText
	Change, Reason, Back string
	Note                 string // what the change does beyond what the admin asked for
	Failure, Success     string
}

// FromBuilder is true of a draft, which the browser keeps until it is saved.
func (p confirmPage) FromBuilder() bool { return p.Back == builderPath }

// confirm shows what a change would do. Every save goes through it.
func confirm(c *frame.Context, change archive.Change, back string) error {
	return renderEffect(c, change, confirmPage{Back: back, Reason: reasonsIn(change.Ops)}, nil)
}

func renderEffect(c *frame.Context, change archive.Change, page confirmPage, refusal error) error {
	w, err := c.Archive.Workstation(c.Ctx(), c.Caller)
	if err != nil {
		return err
	}
	if page.Effect, err = w.Preview(c.Ctx(), change); err != nil {
		return err
	}
	if page.Edits, err = (glossary{c.Frame, w.Model}).editTexts(w, change.Ops); err != nil {
		return err
	}
	if page.Change, err = asJSON(change); err != nil {
		return err
	}
	status := http.StatusOK
	if refusal != nil {
		status, page.Failure = c.Explain(refusal)
	}
	return pages.Show(c, status, "confirm", c.T("admin.CheckChange"), page)
}

func asJSON(value any) (string, error) {
	text, err := json.Marshal(value)
	return string(text), err
}

// readChange reads what a preview's forms carry.
func readChange(c *frame.Context) (change archive.Change, page confirmPage, err error) {
	values, err := c.Form()
	if err != nil || json.Unmarshal([]byte(values.Get("change")), &change) != nil {
		return change, page, frame.ErrBadForm
	}
	page = confirmPage{Reason: values.Get("reason"), Back: values.Get("back")}
	if !request.IsLocal(page.Back) {
		page.Back = "/admin/rules"
	}
	return change, page, nil
}

// mendTests previews the change again, with the edits of failing tests that the admin chose.
func mendTests(c *frame.Context, _ *archive.Workstation) error {
	change, page, err := readChange(c)
	if err != nil {
		return err
	}
	chosen := c.Request().PostForm
	for i := 0; chosen.Has(fmt.Sprint("test", i)); i++ {
		var op edit.Op
		if json.Unmarshal([]byte(chosen.Get(fmt.Sprint("test", i))), &op) != nil {
			return frame.ErrBadForm
		}
		change.Ops = append(change.Ops, op)
	}
	return renderEffect(c, change, page, nil)
}

func save(c *frame.Context, w *archive.Workstation) error {
	change, page, err := readChange(c)
	if err != nil {
		return err
	}
	saved, err := w.Save(c.Ctx(), change, page.Reason)
	switch {
	case frame.IsCorrectable(err):
		return renderEffect(c, change, page, err)
	case err != nil:
		return err
	case saved.Live && page.FromBuilder():
		return c.GoTo("/admin/rules")
	case saved.Live:
		return c.GoTo(page.Back)
	}
	page.Success = c.T("admin.SavedOnBranch", saved.Branch)
	return pages.Show(c, http.StatusOK, "confirm", c.T("admin.CheckChange"), page)
}

// A patchLine is a line of a unified diff, with the class that colours it.
type patchLine struct{ Class, Text string }

func (p confirmPage) Lines() (lines []patchLine) {
	for text := range strings.Lines(p.Patch) {
		line := patchLine{map[byte]string{'+': "added", '-': "removed", '@': "muted"}[text[0]], strings.TrimRight(text, "\r\n")}
		if strings.HasPrefix(text, "+++ ") {
			line = patchLine{"name", line.Text[len("+++ "):]}
		}
		if !strings.HasPrefix(text, "--- ") && !strings.HasPrefix(text, "diff ") {
			lines = append(lines, line)
		}
	}
	return lines
}
