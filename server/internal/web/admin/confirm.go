package admin

import (
	"encoding/json"
	"net/http"
	"strings"

	"dopusk/server/archive"
	"dopusk/server/internal/request"
	"dopusk/server/internal/web/frame"
)

type confirmPage struct {
	archive.Effect
	Change, Reason, Back string
	Failure, Success     string
}

// confirm shows what a change would do. Every save goes through it.
func confirm(c *frame.Context, change archive.Change, back string) error {
	return renderEffect(c, change, confirmPage{Back: back}, nil)
}

func renderEffect(c *frame.Context, change archive.Change, page confirmPage, refusal error) error {
	w, err := c.Archive.Workstation(c.Ctx(), c.Caller)
	if err != nil {
		return err
	}
	if page.Effect, err = w.Preview(c.Ctx(), change); err != nil {
		return err
	}
	text, err := json.Marshal(change)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if page.Change = string(text); refusal != nil {
		status, page.Failure = c.Explain(refusal)
	}
	return pages.Show(c, status, "confirm", c.T("admin.CheckChange"), page)
}

func save(c *frame.Context, w *archive.Workstation) error {
	values, err := c.Form()
	var change archive.Change
	if err != nil || json.Unmarshal([]byte(values.Get("change")), &change) != nil {
		return frame.ErrBadForm
	}
	page := confirmPage{Reason: values.Get("reason"), Back: values.Get("back")}
	if !request.IsLocal(page.Back) {
		page.Back = "/admin/rules"
	}
	saved, err := w.Save(c.Ctx(), change, page.Reason)
	switch {
	case frame.IsCorrectable(err):
		return renderEffect(c, change, page, err)
	case err != nil:
		return err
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
