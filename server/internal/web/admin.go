package web

import (
	"encoding/json"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/request"
)

func (p *portal) mountAdmin(e *echo.Echo) {
	e.POST("/admin/save", p.admin((*visit).save))
	e.GET("/admin/grant", p.admin((*visit).builderForm))
	e.POST("/admin/grant", p.admin((*visit).builder))
	e.GET("/admin/requests", p.admin((*visit).pendingRequests))
	e.POST("/admin/requests", p.admin((*visit).grantRequest))
	p.mountTables(e)
	p.mountOversight(e)
}

// admin serves a page to whoever the archive lets sit at the workstation.
func (p *portal) admin(serve func(*visit, *archive.Workstation) error) echo.HandlerFunc {
	return p.page(func(v *visit) error {
		w, err := p.archive.Workstation(v.Request().Context(), v.caller)
		if err != nil {
			return err
		}
		return serve(v, w)
	})
}

type confirmPage struct {
	archive.Effect
	Change, Reason, Back string
	Failure, Success     string
}

// confirm shows what a change would do. Every save goes through it.
func (v *visit) confirm(change archive.Change, back string) error {
	return v.showEffect(change, confirmPage{Back: back}, nil)
}

func (v *visit) showEffect(change archive.Change, page confirmPage, refusal error) error {
	w, err := v.archive.Workstation(v.Request().Context(), v.caller)
	if err != nil {
		return err
	}
	if page.Effect, err = w.Preview(v.Request().Context(), change); err != nil {
		return err
	}
	text, err := json.Marshal(change)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if page.Change = string(text); refusal != nil {
		status, page.Failure = v.explain(refusal)
	}
	return v.show(status, "confirm", "Check the change", page)
}

func (v *visit) save(w *archive.Workstation) error {
	values, err := v.form()
	var change archive.Change
	if err != nil || json.Unmarshal([]byte(values.Get("change")), &change) != nil {
		return errBadForm
	}
	page := confirmPage{Reason: values.Get("reason"), Back: values.Get("back")}
	if !request.IsLocal(page.Back) {
		page.Back = "/admin/rules"
	}
	saved, err := w.Save(v.Request().Context(), change, page.Reason)
	switch {
	case isMendable(err):
		return v.showEffect(change, page, err)
	case err != nil:
		return err
	case saved.Live:
		return v.goTo(page.Back)
	}
	page.Success = v.frame.T("Saved on the branch %s. It is not in force yet.", saved.Branch)
	return v.show(http.StatusOK, "confirm", "Check the change", page)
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

type tab struct {
	Path, Name string
	Current    bool
}

var adminTabs = [][2]string{
	{"rules", "Access map"}, {"grant", "Grant access"}, {"requests", "Requests"}, {"users", "Users"}, {"positions", "Positions"},
	{"groups", "Groups"}, {"products", "Products"}, {"types", "Types"}, {"classes", "Classes"}, {"sections", "Sections"},
	{"documents", "Documents"}, {"explain", "Who and why"}, {"audit", "Audit"}, {"tokens", "Tokens"}, {"history", "History"},
}

func (f frame) AdminTabs() (tabs []tab) {
	for _, t := range adminTabs {
		tabs = append(tabs, tab{"/admin/" + t[0], t[1], strings.HasPrefix(f.Route, "/admin/"+t[0])})
	}
	return tabs
}
