package archive

import (
	"fmt"

	"dopusk/data/access"
)

// A Cause is one thing that stands between a user and an action. Any one is enough to refuse.
type Cause struct {
	Kind   string `json:"kind"` // unregistered, unknown_user, disabled_user, clearance, denial, role or no_grant
	Detail string `json:"detail"`
}

func (h *hearing) causes() []Cause {
	causes := []Cause{}
	add := func(kind, format string, args ...any) {
		causes = append(causes, Cause{kind, fmt.Sprintf(format, args...)})
	}
	if h.Document == nil {
		add("unregistered", "the document is not registered")
	}
	switch {
	case h.user == nil:
		add("unknown_user", "the rules have no user %q%s", h.login, access.DidYouMean(h.login, h.model.Names("user")))
	case h.user.Disabled:
		add("disabled_user", "%s is disabled", h.login)
	}
	if len(causes) > 0 {
		return causes
	}
	for _, id := range h.Denials {
		if id == clearanceRow {
			add("clearance", "the card's label is %s, and the clearance of %s is only %s", h.Document.Label, h.login, h.user.Clearance)
		} else {
			add("denial", "the denial %s applies, and a denial beats any grant", id)
		}
	}
	switch {
	case len(h.Grants) > 0:
	case h.isReading():
		add("no_grant", "no grant gives %s `%s` on this card", h.login, h.Action)
	case h.Action == access.Register || h.Action == access.Edit:
		add("role", "`%s` needs the role archivist or admin, and %s has the role %s", h.Action, h.login, h.user.Role)
	default:
		add("role", "`%s` needs the role admin, and %s has the role %s", h.Action, h.login, h.user.Role)
	}
	return causes
}
