package accounts

import (
	"context"
	"fmt"
	"time"

	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

// A Session is what a user may know of one of their sign-ins.
type Session struct {
	ID, Auth, IP string
	Created      time.Time
}

// Resume returns the owner of a live session.
func (s *Service) Resume(ctx context.Context, secret string) (core.Caller, error) {
	if err := s.Fresh(ctx); err != nil {
		return core.Caller{}, err
	}
	session, live, err := s.sessions.Use(secret, s.Now().UTC())
	if err != nil { // a full disk must not sign everyone out
		s.Log.Warn("a session was not prolonged", "error", err)
	}
	if live {
		if _, live, err = s.holder(ctx, session.User, session.Person); err != nil {
			return core.Caller{}, err
		}
	}
	if !live {
		return core.Caller{}, refusal.New(refusal.ErrStranger, "account.SessionEnded")
	}
	caller := core.Caller{User: session.User, Auth: session.Auth, Session: session.ID}
	return core.Unless(caller, s.chargeUser(caller, s.Now()))
}

// ListSessions returns the caller's live sessions, oldest first.
func (s *Service) ListSessions(caller core.Caller) (sessions []Session) {
	for _, own := range s.sessions.Of(caller.User, s.Now()) {
		sessions = append(sessions, Session{own.ID, own.Auth, own.IP, own.Created})
	}
	return sessions
}

// EndSessions ends the caller's session that has the id, if there is one. An empty id ends all but the one in use.
func (s *Service) EndSessions(caller core.Caller, id string) error {
	return s.endSessions(caller, "", func(session auth.Session) bool {
		return session.User == caller.User && (session.ID == id || id == "" && session.ID != caller.Session)
	})
}

// endSessions records afterwards, because a log that cannot be written must not keep a session alive.
func (s *Service) endSessions(caller core.Caller, cause string, match func(auth.Session) bool) error {
	ended, err := s.sessions.End(match)
	for _, session := range ended {
		if err := s.recordAccount("sign-out", caller, session.User, "session", session.ID, "cause", cause); err != nil {
			return fmt.Errorf("the sessions are ended, but %w", err)
		}
	}
	return err
}
