package archive

import (
	"context"
	"errors"
	"slices"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
)

// Holdings are what the state keeps for one user.
type Holdings struct {
	Tokens   []Token
	Sessions []Session
	Requests []requests.Request // those that wait
}

// Holdings is for an admin alone.
func (w *Workstation) Holdings(user string) (Holdings, error) {
	if err := w.editor.CheckOversees("review"); err != nil {
		return Holdings{}, err
	}
	user = access.Login(user)
	return Holdings{
		Tokens:   slices.DeleteFunc(w.Tokens(), func(t Token) bool { return t.App != "" || t.User != user }),
		Sessions: w.accounts.ListSessions(Caller{User: user}),
		Requests: slices.DeleteFunc(w.Requests(), func(r requests.Request) bool { return r.User != user }),
	}, nil
}

// SuspensionOf returns nil for a user who is not suspended.
func (w *Workstation) SuspensionOf(user string) *Suspension {
	if s, suspended := w.editor.View.Suspended[access.Login(user)]; suspended {
		return &s
	}
	return nil
}

// Dismiss suspends a user, ends their sessions, tokens, password and requests, and then saves them as disabled.
// The suspension comes first and stays, so that it holds whatever becomes of the save.
func (w *Workstation) Dismiss(ctx context.Context, user, reason string) (Saved, error) {
	if err := w.editor.CheckOversees("suspend"); err != nil {
		return Saved{}, err
	}
	by := w.editor.Caller
	made, _, err := w.accounts.Suspend(ctx, by, user, reason)
	if made.ID == "" {
		return Saved{}, err
	}
	if err := errors.Join(err, w.accounts.Forget(by, made.User), w.requesting.CloseAll(ctx, by, made.User)); err != nil {
		return Saved{}, err
	}
	if written := w.editor.View.Written.Model.Users[made.User]; written != nil && written.Disabled {
		return Saved{Live: true}, nil
	}
	disable := edit.Op{List: "users", ID: made.User, Set: edit.Item{"disabled": {Texts: []string{"true"}}}}
	return w.Save(ctx, Change{Base: w.Revision, Ops: []edit.Op{disable}}, reason)
}
