package auth

import (
	"cmp"
	"crypto/rand"
	"slices"
	"time"
)

// maxSessions is for one user, whose script may sign in for each request.
const maxSessions = 20

// A Session is what is known of one sign-in.
type Session struct {
	ID      string    `json:"id"`
	User    string    `json:"user"`
	Auth    string    `json:"auth"`
	IP      string    `json:"ip"`
	Created time.Time `json:"created"`
	Used    time.Time `json:"used"`
	Person  string    `json:"person,omitempty"` // who held the login
}

// Lifetime says how long a session lasts without a request, and in all.
type Lifetime struct{ Idle, Max time.Duration }

func (l Lifetime) isOver(s Session, now time.Time) bool {
	return now.Sub(s.Used) >= l.Idle || now.Sub(s.Created) >= l.Max
}

// Sessions has each session under the digest of its secret. It is safe for concurrent use.
type Sessions struct {
	Table[Session]
	Lifetime Lifetime
}

// Create stores a session that starts at its Created. It makes room by dropping the user's least recently used.
func (s *Sessions) Create(session Session) (id, secret string, err error) {
	now := session.Created
	surplus := s.Of(session.User, now)
	slices.SortStableFunc(surplus, func(a, b Session) int { return a.Used.Compare(b.Used) })
	surplus = surplus[:max(0, len(surplus)+1-maxSessions)]
	if _, err := s.Drop(func(old Session) bool { return s.Lifetime.isOver(old, now) || slices.Contains(surplus, old) }); err != nil {
		return "", "", err
	}
	secret = rand.Text()
	session.ID, session.Used = idOf(secret), now
	if err := s.Put(digest(secret), session); err != nil {
		return "", "", err
	}
	return session.ID, secret, nil
}

// Use returns the live session that has the secret, and puts off its idle end. An error only says that it was not put off.
func (s *Sessions) Use(secret string, now time.Time) (session Session, live bool, err error) {
	key := digest(secret)
	session, found := s.Get(key)
	if !found || s.Lifetime.isOver(session, now) {
		return Session{}, false, nil
	}
	if before := session.Used; now.Sub(before) >= s.Lifetime.Idle/20 { // or each page image would wait on the disk
		session.Used = now
		_, err = s.PutIf(key, session, func(stored Session, found bool) bool { return found && stored.Used.Equal(before) })
	}
	return session, true, err
}

// Of returns a user's live sessions, oldest first.
func (s *Sessions) Of(user string, now time.Time) []Session {
	own := slices.DeleteFunc(s.Values(), func(other Session) bool { return other.User != user || s.Lifetime.isOver(other, now) })
	slices.SortFunc(own, func(a, b Session) int { return cmp.Or(a.Created.Compare(b.Created), cmp.Compare(a.ID, b.ID)) })
	return own
}

// End deletes the sessions that match, and returns them.
func (s *Sessions) End(match func(Session) bool) ([]Session, error) { return s.Drop(match) }
