package core

import (
	"context"
	"encoding/json"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
	"dopusk/server/archive/internal/refusal"
)

// A Caller is an application or a user who has proved who they are. The zero Caller may do nothing.
type Caller struct {
	App  string
	User string

	// For a user, these are the context that site policy sees.
	IP   string
	Auth string // how they proved it: "token", "password", "kerberos" or "oidc"

	MaxLabel string // of the token: cards with a higher label are hidden, whoever it acts for

	Session   string // the id of the user's session, which is not its secret
	RequestID string // ties an audit record to the service's log
}

// maxContext has room for the claims of a large sign-in token.
const maxContext = 32 << 10

// A Subject is the user on whose behalf something is read.
type Subject struct {
	User    string          `json:"user"`    // by default, the caller
	Context json.RawMessage `json:"context"` // an object for the policy; only an application may give one
}

// Oversee refuses anyone but an application or a user whom the policy lets oversee.
func (v *View) Oversee(ctx context.Context, caller Caller, toDo message.Key) error {
	if caller.App != "" {
		return nil
	}
	standing, err := v.Standing(ctx, caller.User)
	if err == nil && !standing.Overseer {
		return refusal.New(refusal.ErrForbidden, "refusal.OnlyOverseer", message.New(toDo))
	}
	return err
}

// CheckUncapped refuses a token with a highest label what cannot be told without the cards above it.
func CheckUncapped(caller Caller) error {
	if caller.MaxLabel != "" {
		return refusal.New(refusal.ErrForbidden, "token.Capped")
	}
	return nil
}

// Question checks that the caller may speak for the subject.
func (v *View) Question(ctx context.Context, caller Caller, subject Subject, now time.Time) (policies.Question, error) {
	q := policies.Question{User: access.Login(subject.User), Time: now.In(v.Model.Location), MaxLabel: caller.MaxLabel}
	hasContext := len(subject.Context) > 0 && string(subject.Context) != "null"
	switch {
	case hasContext && caller.App == "":
		return q, refusal.New(refusal.ErrForbidden, "refusal.OnlyAppContext")
	case len(subject.Context) > maxContext:
		return q, refusal.New(refusal.ErrInvalid, "input.LongContext", maxContext>>10)
	case hasContext:
		var given policies.Context // apart from q, which would else be on the heap for every question
		if json.Unmarshal(subject.Context, &given) != nil {
			return q, refusal.New(refusal.ErrInvalid, "input.BadContext")
		}
		q.Context = given
	}
	switch {
	case subject.User == "" && caller.User == "":
		return q, refusal.New(refusal.ErrInvalid, "input.NoUserForApp")
	case caller.App == "":
		q.Context = caller.context()
	}
	if subject.User == "" || q.User == caller.User {
		q.User = caller.User
		return q, nil
	}
	return q, v.Oversee(ctx, caller, "refusal.ToAskForOthers")
}

func (c Caller) context() policies.Context {
	members := policies.Context{}
	for name, value := range map[string]string{"ip": c.IP, "auth": c.Auth} {
		if value != "" {
			members[name], _ = json.Marshal(value) // cannot fail on a string
		}
	}
	return members
}
