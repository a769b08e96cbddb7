package admin

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
)

var errBadDate = frame.Refuse(http.StatusBadRequest, "portal.BadDate")

var eventField = field{Key: "event", Heading: "admin.Event", Kind: "event"}

const auditPath = "/admin/audit"

// maxTotals is how many people, and how many documents, the totals name.
const maxTotals = 100

// An auditPage has either records or totals.
type auditPage struct {
	archive.AuditPage
	Totals *archive.AuditTotals

	Asked        url.Values
	Event        picker
	Newest, Next string
}

// A ranking is one table of the totals.
type ranking struct {
	archive.AuditRanking
	ID      string
	Heading message.Key
	Links   []string // to the events of each row
}

func (p auditPage) Rankings() []ranking {
	of := func(r archive.AuditRanking, id string, heading message.Key) ranking {
		var links []string
		for _, total := range r.Top {
			links = append(links, frame.Search{Path: auditPath, Values: p.Asked}.With(id, total.Name).String())
		}
		return ranking{r, id, heading, links}
	}
	return []ranking{of(p.Totals.People, "user", "audit.ByPerson"), of(p.Totals.Documents, "document", "audit.ByDocument")}
}

// auditFilter also returns the query's values that it is made of.
func auditFilter(c *frame.Context) (archive.AuditFilter, url.Values, error) {
	asked := url.Values{}
	for _, name := range [...]string{"user", "app", "document", "event", "from", "until"} {
		if value := strings.TrimSpace(c.QueryParam(name)); value != "" {
			asked.Set(name, value)
		}
	}
	from, errFrom := midnight(c, asked.Get("from"), 0)
	to, errTo := midnight(c, asked.Get("until"), 1)
	filter := archive.AuditFilter{User: asked.Get("user"), App: asked.Get("app"), Document: asked.Get("document"), Event: asked.Get("event"), From: from, To: to}
	return filter, asked, cmp.Or(errFrom, errTo)
}

func showAudit(c *frame.Context, w *archive.Workstation) error {
	filter, asked, err := auditFilter(c)
	if err != nil {
		return err
	}
	before, _ := strconv.Atoi(c.QueryParam("before"))
	found, err := w.Audit(c.Ctx(), filter, before, frame.PageSize)
	if err != nil {
		return err
	}
	page, s := auditPage{AuditPage: found, Asked: asked}, frame.Search{Path: auditPath, Values: asked}
	if before > 0 {
		page.Newest = s.String()
	}
	if found.Older > 0 {
		page.Next = s.With("before", strconv.Itoa(found.Older)).String()
	}
	return page.show(c, w)
}

func showAuditTotals(c *frame.Context, w *archive.Workstation) error {
	filter, asked, err := auditFilter(c)
	if err != nil {
		return err
	}
	totals, err := w.AuditTotals(c.Ctx(), filter, maxTotals)
	if err != nil {
		return err
	}
	return auditPage{AuditPage: archive.AuditPage{Garbled: totals.Garbled}, Totals: &totals, Asked: asked}.show(c, w)
}

// With is the address of another view, or of an export, under the same filter.
func (p auditPage) With(suffix string) string {
	return frame.Search{Path: auditPath + suffix, Values: p.Asked}.String()
}

func (p auditPage) show(c *frame.Context, w *archive.Workstation) error {
	p.Event = glossary{c.Frame, w.Model}.picker(eventField, p.Asked.Get("event"), c.T("admin.Event"))
	return pages.Show(c, http.StatusOK, "audit", c.T("admin.Audit"), p)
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
