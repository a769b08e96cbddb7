package admin

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"dopusk/data/requests"
	"dopusk/internal/message"
	"dopusk/server/internal/rounds"
	"dopusk/server/internal/web/frame"
)

var eventNames = map[string]message.Key{
	"decide": "event.Decide", "list": "event.List", "facets": "event.Facets", "filter": "event.Filter", "card": "event.Card",
	"view": "event.View", "copy": "event.Copy", "explain": "event.Explain", "who": "event.Who", "review": "event.Review",
	"audit-export": "event.AuditExport",
	"audit":        "event.Audit", "register": "event.Register", "edit": "event.Edit", "relabel": "event.Relabel", "delete": "event.Delete",
	"upload": "event.Upload", "delete-file": "event.DeleteFile", "import": "event.Import", "attach": "event.Attach",
	"sign-in": "event.SignIn", "sign-out": "event.SignOut", "password": "event.Password", "password-delete": "event.PasswordDelete",
	"save": "event.Save", "request": "event.Request", "suspend": "event.Suspend", "resume": "event.Resume", "status": "event.Status",
	"metrics": "event.Metrics", "refusal": "event.Refusal", "revision": "event.Revision", "token-create": "event.TokenCreate",
	"token-revoke": "event.TokenRevoke", "bundle": "event.Bundle", "export": "event.Export", "backup": "event.Backup",
	"restore": "event.Restore", "prune": "event.Prune", "recovery": "event.Recovery",
	"review-start": "event.ReviewStart", "review-decide": "event.ReviewDecide", "review-close": "event.ReviewClose", "review-export": "event.ReviewExport",
	"rename": "event.Rename", "bulk": "event.Bulk", "bulk-preview": "event.BulkPreview", "history": "event.History",
	"usage": "event.Usage",
}

// detailNames has those that [message.Word] lacks, or means otherwise.
var detailNames = map[string]message.Key{
	"began": "detail.Began", "pages": "detail.Pages", "since": "detail.Since", "up_to": "detail.UpTo",
	"action": "detail.Action", "app": "detail.App", "auth": "detail.Auth", "before": "detail.Before", "cards": "detail.Cards",
	"cause": "detail.Cause", "context": "detail.Context", "etag": "detail.Etag", "event": "detail.Event", "expires": "detail.Expires",
	"file": "detail.File", "format": "detail.Format", "items": "detail.Items", "max_label": "detail.MaxLabel", "page": "detail.Page",
	"q": "detail.Q", "rate": "detail.Rate", "replaces": "detail.Replaces", "request": "detail.Request", "revert": "detail.Revert",
	"route": "detail.Route", "scope": "detail.Scope", "session": "detail.Session", "sha256": "detail.Sha256", "size": "detail.Size",
	"state": "detail.State", "text": "detail.Text", "token": "detail.Token", "unrecorded": "detail.Unrecorded", "version": "detail.Version",
	"to": "detail.To", "replaced_by": "detail.ReplacedBy", "added": "detail.Added",
	"round": "detail.Round", "verdict": "detail.Verdict",
}

var causeNames = map[string]message.Key{
	"password": "cause.Password", "suspension": "cause.Suspension", "revision": "cause.Revision",
}

var scopeNames = map[string]message.Key{
	"decide": "scope.Decide", "cards": "scope.Cards", "files": "scope.Files", "filter": "scope.Filter", "bundles": "scope.Bundles",
	"metrics": "scope.Metrics",
}

func eventName(f frame.Frame, event string) string { return cmp.Or(f.T(eventNames[event]), event) }

func scopeText(f frame.Frame, names string) string {
	all := strings.Split(names, ",")
	for i, name := range all {
		all[i] = cmp.Or(f.T(scopeNames[name]), name)
	}
	return strings.Join(all, ", ")
}

var (
	idInDetail   = regexp.MustCompile(`[^|→ ]+( [^|→ ]+)*`) // of "a|b → c"
	listInDetail = regexp.MustCompile(`\b[a-z]+/`)          // of "rules/a users/b"
)

// detailText words one detail of a record. What people typed stays as it is.
func detailText(f frame.Frame, name, value string) string {
	switch name {
	case "label", "max_label", "product", "products", "type", "section", "class":
		kind := cmp.Or(map[string]string{"max_label": "label", "products": "product"}[name], name)
		value = idInDetail.ReplaceAllStringFunc(value, func(id string) string { return f.Term(kind, id) })
	case "added":
		value = idInDetail.ReplaceAllStringFunc(value, f.Rule)
	case "status", "action":
		value = idInDetail.ReplaceAllStringFunc(value, f.Word)
	case "items":
		value = listInDetail.ReplaceAllStringFunc(value, func(list string) string { return f.Word(strings.TrimSuffix(list, "/")) + "/" })
	case "state":
		value = cmp.Or(f.State(requests.State(value)), value)
	case "title": // the log says only that it changed
		value = f.T("preview.Changed")
	case "verdict":
		value = cmp.Or(f.T(verdictNames[rounds.Verdict(value)]), value)
	case "began", "since", "up_to":
		if t, err := time.Parse(time.RFC3339, value); err == nil {
			value = f.When(t)
		}
	case "format":
		value = strings.ToUpper(value)
	case "auth":
		value = f.SignInMethod(value)
	case "cause":
		value = cmp.Or(f.T(causeNames[value]), value)
	case "scope":
		value = scopeText(f, value)
	case "event":
		value = eventName(f, value)
	}
	return cmp.Or(f.T(detailNames[name]), f.Word(name)) + ": " + value
}

// briefDetail cuts a hash to what tells files apart at a glance. An export has all of it.
func briefDetail(name, value string) string {
	if name == "sha256" {
		return value[:min(len(value), 12)]
	}
	return value
}
