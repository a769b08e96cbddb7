package admin

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

var errBadDate = frame.Refuse(http.StatusBadRequest, "portal.BadDate")

var eventField = field{Key: "event", Heading: "admin.Event", Kind: "event"}

type auditPage struct {
	archive.AuditPage
	Asked        url.Values
	Event        picker
	Newest, Next string
}

func showAudit(c *frame.Context, w *archive.Workstation) error {
	s := frame.Search{Path: c.Path(), Values: c.QueryParams()}
	asked := func(name string) string { return strings.TrimSpace(s.Values.Get(name)) }
	from, errFrom := midnight(c, asked("from"), 0)
	to, errTo := midnight(c, asked("until"), 1)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	filter := archive.AuditFilter{User: asked("user"), App: asked("app"), Document: asked("document"), Event: asked("event"), From: from, To: to}
	before, _ := strconv.Atoi(asked("before"))
	found, err := w.Audit(c.Ctx(), filter, before, frame.PageSize)
	if err != nil {
		return err
	}
	page := auditPage{AuditPage: found, Asked: s.Values, Event: glossary{c.Frame, w.Model}.picker(eventField, filter.Event, c.T("admin.Event"))}
	if before > 0 {
		page.Newest = s.With("before").String()
	}
	if found.Older > 0 {
		page.Next = s.With("before", strconv.Itoa(found.Older)).String()
	}
	return pages.Show(c, http.StatusOK, "audit", c.T("admin.Audit"), page)
}

// midnight is when the day starts in the rules' zone, some days later. No date gives no time.
func midnight(c *frame.Context, date string, later int) (time.Time, error) {
	if date == "" {
		return time.Time{}, nil
	}
	day, err := time.ParseInLocation(time.DateOnly, date, c.Frame.Zone)
	if err != nil {
		return day, errBadDate
	}
	return day.AddDate(0, 0, later), nil
}
