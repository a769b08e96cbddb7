package review

import (
	"fmt"

	"dopusk/data/access"
)

// A Cause is one thing that stands between a user and an action. Any one is enough to refuse.
type Cause struct {
	Kind   string `json:"kind"` // unregistered, unknown_user, disabled_user, clearance, denial, role or no_grant
	Detail string `json:"detail"`
}

func (x *explainer) causes() []Cause {
	causes := []Cause{}
	add := func(kind, format string, args ...any) {
		causes = append(causes, Cause{kind, fmt.Sprintf(format, args...)})
	}
	if x.Document == nil {
		add("unregistered", "the document is not registered")
	}
	switch {
	case x.user == nil:
		add("unknown_user", "the rules have no user %q%s", x.login, access.DidYouMean(x.login, x.model.Names("user")))
	case x.user.Disabled:
		add("disabled_user", "%s is disabled", x.login)
	}
	if len(causes) > 0 {
		return causes
	}
	for _, id := range x.Denials {
		if id == clearanceRow {
			add("clearance", "the card's label is %s, and the clearance of %s is only %s", x.Document.Label, x.login, x.user.Clearance)
		} else {
			add("denial", "the denial %s applies, and a denial beats any grant", id)
		}
	}
	switch {
	case len(x.Grants) > 0:
	case x.isReading():
		add("no_grant", "no grant gives %s `%s` on this card", x.login, x.Action)
	case x.Action == access.Register || x.Action == access.Edit:
		add("role", "`%s` needs the role archivist or admin, and %s has the role %s", x.Action, x.login, x.user.Role)
	default:
		add("role", "`%s` needs the role admin, and %s has the role %s", x.Action, x.login, x.user.Role)
	}
	return causes
}
