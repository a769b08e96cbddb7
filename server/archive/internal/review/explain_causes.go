package review

import (
	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/internal/naming"
)

// A Cause is one thing that stands between a user and an action. Any one is enough to refuse.
type Cause struct {
	Kind   string `json:"kind"` // unregistered, unknown_user, disabled_user, clearance, denial, role or no_grant
	Detail string `json:"detail"`
}

func (x *explainer) causes() []Cause {
	causes := []Cause{}
	add := func(kind string, key message.Key, args ...any) {
		causes = append(causes, Cause{kind, x.language.Sentence(message.New(key, args...))})
	}
	if x.Document == nil {
		add("unregistered", "explain.Unregistered")
	}
	switch {
	case x.user == nil:
		add("unknown_user", "input.UnknownID", message.Word("user"), x.login, message.DidYouMean(x.login, x.model.Names("user")))
	case x.suspended:
		add("disabled_user", "suspension.InForce", x.login)
	case x.user.Disabled:
		add("disabled_user", "user.Disabled", x.login)
	}
	if len(causes) > 0 {
		return causes
	}
	for _, id := range x.Denials {
		if id == clearanceRow {
			add("clearance", "explain.Clearance", naming.Label(x.model, x.Document.Label), x.login, naming.Label(x.model, x.user.Clearance))
		} else {
			add("denial", "explain.Denial", id)
		}
	}
	switch {
	case len(x.Grants) > 0:
	case x.isReading():
		add("no_grant", "explain.NoGrant", x.login, message.Word(x.Action))
	case x.Action == access.Register || x.Action == access.Edit:
		add("role", "explain.NeedsArchivist", message.Word(x.Action), x.login, message.Word(x.user.Role))
	default:
		add("role", "explain.NeedsAdmin", message.Word(x.Action), x.login, message.Word(x.user.Role))
	}
	return causes
}
