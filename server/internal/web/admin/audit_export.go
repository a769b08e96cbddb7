package admin

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strings"

	sheet "dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive"
	"dopusk/server/internal/web/frame"
	"dopusk/server/internal/wire"
)

var contentTypes = map[sheet.Format]string{
	sheet.CSV:  "text/csv; charset=utf-8",
	sheet.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

var auditColumns = [...]message.Key{
	"admin.When", "admin.Who", "admin.Application", "audit.ForWhom", "admin.Event", "audit.Action", "page.Designation", "admin.Details",
	"admin.Outcome", "audit.Rules", "audit.Cause", "page.Documents", "admin.Address", "audit.Revision", "audit.Record",
}

func exportAudit(format sheet.Format) func(*frame.Context, *archive.Workstation) error {
	return func(c *frame.Context, w *archive.Workstation) error {
		filter, _, err := auditFilter(c)
		if err != nil {
			return err
		}
		var header []string
		for _, key := range auditColumns {
			header = append(header, c.T(key))
		}
		return wire.Download(c, "audit."+string(format), contentTypes[format], func(out io.Writer) error {
			return w.ExportAudit(c.Ctx(), out, format, filter, header, func(r *archive.AuditRecord) []string { return auditCells(c.Frame, r) })
		})
	}
}

// auditCells says in the row of a damaged line that it is one, so that the file does not pass for the whole log.
func auditCells(f frame.Frame, r *archive.AuditRecord) []string {
	if r == nil {
		return []string{f.T("admin.AuditDamaged")}
	}
	var details, rules []string
	for _, name := range slices.Sorted(maps.Keys(r.Input.Details)) {
		details = append(details, detailText(f, name, r.Input.Details[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Input.Context)) {
		details = append(details, detailText(f, "context", name+" = "+string(r.Input.Context[name])))
	}
	if r.Result.Total != nil {
		details = append(details, detailText(f, "cards", f.Number(*r.Result.Total)))
	}
	ids := r.Result.Denials
	if len(ids) == 0 {
		ids = r.Result.Grants
	}
	for _, id := range ids {
		rules = append(rules, f.Rule(id))
	}
	who, cause := r.Caller.User, ""
	if cmp.Or(who, r.Caller.App, r.RequestedBy) == "" {
		who = f.T("admin.Server")
	}
	if r.Result.Error != "" {
		cause = f.Sentence(message.Recall(r.Result.Error))
	}
	return []string{
		r.Timestamp.In(f.Zone).Format("2006-01-02 15:04:05.000 -07:00"), who, r.Caller.App, r.Input.User, eventName(f, r.Event), f.Word(r.Input.Action),
		r.Input.Document, strings.Join(details, "; "), f.T(outcomeOf(*r)), strings.Join(rules, ", "), cause, strings.Join(r.Result.Documents, " | "),
		r.RequestedBy, r.Bundles.Dopusk.Revision, r.ID,
	}
}

func outcomeOf(r archive.AuditRecord) message.Key {
	switch {
	case !r.Result.Allow:
		return "admin.Refused"
	case len(r.Result.Grants) > 0:
		return "admin.Allowed"
	}
	return "admin.Done"
}
