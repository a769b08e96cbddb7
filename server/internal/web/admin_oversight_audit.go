package web

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"dopusk/server/archive"
)

var errBadDate = failure{http.StatusBadRequest, "write a date as 2026-06-01"}

type auditPage struct {
	archive.AuditPage
	Asked        url.Values
	Newest, Next string
}

// Events are suggested, and any other may be typed.
func (auditPage) Events() []string {
	return strings.Fields("audit card copy decide explain import list password review revision save sign-in sign-out token-create token-revoke upload view who")
}

func (v *visit) auditLog(w *archive.Workstation) error {
	s := search{v.Path(), v.QueryParams()}
	asked := func(name string) string { return strings.TrimSpace(s.values.Get(name)) }
	from, errFrom := v.midnight(asked("from"), 0)
	to, errTo := v.midnight(asked("until"), 1)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	filter := archive.AuditFilter{User: asked("user"), App: asked("app"), Document: asked("document"), Event: asked("event"), From: from, To: to}
	before, _ := strconv.Atoi(asked("before"))
	found, err := w.Audit(v.Request().Context(), filter, before, pageSize)
	if err != nil {
		return err
	}
	page := auditPage{AuditPage: found, Asked: s.values}
	if before > 0 {
		page.Newest = s.with("before").String()
	}
	if found.Older > 0 {
		page.Next = s.with("before", strconv.Itoa(found.Older)).String()
	}
	return v.show(http.StatusOK, "admin_audit", "Audit", page)
}

// midnight is when the day starts in the rules' zone, some days later. No date gives no time.
func (v *visit) midnight(date string, later int) (time.Time, error) {
	if date == "" {
		return time.Time{}, nil
	}
	day, err := time.ParseInLocation(time.DateOnly, date, v.frame.Zone)
	if err != nil {
		return day, errBadDate
	}
	return day.AddDate(0, 0, later), nil
}
