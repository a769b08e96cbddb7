package archive

import (
	"context"
	"fmt"
	"time"

	"dopusk/server/internal/auth"
)

// A Session is what a user may know of one of their sign-ins.
type Session struct {
	ID, Auth, IP string
	Created      time.Time
}

// Resume returns the owner of a live session.
func (a *Archive) Resume(ctx context.Context, secret string) (Caller, error) {
	session, live, err := a.accounts.sessions.Use(secret, a.options.Now().UTC())
	if err != nil { // a full disk must not sign everyone out
		a.options.Log.Warn("a session was not prolonged", "error", err)
	}
	if live {
		if live, err = a.isActive(ctx, session.User); err != nil {
			return Caller{}, err
		}
	}
	if !live {
		return Caller{}, refuse(ErrStranger, "the session has ended: sign in again")
	}
	return Caller{User: session.User, Auth: session.Auth, Session: session.ID}, nil
}

// Sessions lists the caller's live sessions, oldest first.
func (a *Archive) Sessions(caller Caller) (sessions []Session) {
	for _, s := range a.accounts.sessions.Of(caller.User, a.options.Now()) {
		sessions = append(sessions, Session{s.ID, s.Auth, s.IP, s.Created})
	}
	return sessions
}

// EndSessions ends the caller's session that has the id, if there is one. An empty id ends all but the one in use.
func (a *Archive) EndSessions(caller Caller, id string) error {
	return a.endSessions(caller, "", func(s auth.Session) bool {
		return s.User == caller.User && (s.ID == id || id == "" && s.ID != caller.Session)
	})
}

// endSessions records afterwards, because a log that cannot be written must not keep a session alive.
func (a *Archive) endSessions(caller Caller, cause string, match func(auth.Session) bool) error {
	ended, err := a.accounts.sessions.End(match)
	for _, session := range ended {
		if err := a.recordAccount("sign-out", caller, session.User, "session", session.ID, "cause", cause); err != nil {
			return fmt.Errorf("the sessions are ended, but %w", err)
		}
	}
	return err
}
