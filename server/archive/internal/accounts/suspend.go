package accounts

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/auth"
)

// A Suspension disables a user whatever the rules say.
type Suspension = auth.Suspension

// CheckAdmin refuses, with a record, anyone whom the policy does not let oversee, and applications, which cannot write.
func (s *Service) CheckAdmin(ctx context.Context, event string, caller core.Caller, user string) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	standing, err := v.Standing(ctx, caller.User)
	if err == nil && (caller.App != "" || !standing.Overseer) {
		return s.CloseRecord(s.RecordFor(event, caller, core.Subject{User: user}, v), refusal.New(refusal.ErrForbidden, "suspension.OnlyAdmin"))
	}
	return err
}

// Suspend disables a user from the moment it returns, and ends their sessions. It does not check who does it.
// Checked is false if no rules could be read, so that the login may be nobody's.
func (s *Service) Suspend(ctx context.Context, by core.Caller, user, reason string) (made Suspension, checked bool, err error) {
	user = access.Login(user)
	if reason, err = input.CleanText(message.Word("reason"), reason); err != nil {
		return made, false, err
	}
	err = s.changeSuspensions(ctx, func(m *access.Model) error {
		holders := core.HoldersIn(cmp.Or(m, new(access.Model)))
		if checked = m != nil; checked && m.Users[user] == nil {
			return errNoUser(m, user)
		}
		before := holders.FallOn(s.AllSuspensions())[user]
		if made = before; made.ID == "" || made.User != user || !holders.StillHolds(made.Person, user) && checked {
			made = Suspension{ID: rand.Text(), User: user, Person: holders.PersonOf(user), By: by.User, Since: s.Now().UTC().Truncate(time.Second)}
		}
		made.Reason = cmp.Or(reason, made.Reason)
		// Each step is tried whatever became of the one before, because a full disk must not keep anyone in.
		stored := s.store(made)
		recorded := s.recordAccount("suspend", by, user, "reason", reason)
		ended := s.endSessions(by, "suspension", func(session auth.Session) bool { return session.User == user })
		if err := errors.Join(recorded, ended); stored == nil && err != nil {
			return fmt.Errorf("%s is suspended, but %w", user, err)
		}
		return stored
	})
	return made, checked, err
}

func errNoUser(m *access.Model, user string) error {
	return refusal.New(refusal.ErrNotFound, "input.UnknownID", message.Word("user"), user, message.DidYouMean(user, m.Names("user")))
}

func (s *Service) store(made Suspension) error {
	err := s.Suspensions.Put(made.ID, made)
	if delete(s.Unstored, made.ID); err == nil || !s.Serving || s.Peers != nil {
		return err
	}
	if s.Unstored == nil {
		s.Unstored = map[string]Suspension{}
	}
	s.Unstored[made.ID] = made
	return fmt.Errorf("%s is suspended only until the server stops, because that could not be stored: %w", made.User, err)
}

// Reinstate lifts a user's suspension, and reports whether there was one. It does not check who does it.
func (s *Service) Reinstate(ctx context.Context, by core.Caller, user string) (was bool, err error) {
	user = access.Login(user)
	err = s.changeSuspensions(ctx, func(m *access.Model) error {
		holders := core.HoldersIn(cmp.Or(m, new(access.Model)))
		isTheirs := func(n Suspension) bool { return slices.Contains(holders.LoginsNow(n.Person, n.User), user) }
		if was = slices.ContainsFunc(slices.Collect(maps.Values(s.AllSuspensions())), isTheirs); !was {
			if m != nil && m.Users[user] == nil {
				return errNoUser(m, user)
			}
			return nil
		}
		// The sessions may have outlived a full disk.
		err := s.endSessions(by, "suspension", func(session auth.Session) bool { return session.User == user })
		if err == nil {
			err = s.recordAccount("resume", by, user)
		}
		if err == nil {
			_, err = s.Suspensions.Drop(isTheirs)
		}
		if err == nil {
			maps.DeleteFunc(s.Unstored, func(_ string, n Suspension) bool { return isTheirs(n) })
		}
		return err
	})
	return was, err
}

// ListSuspensions returns the oldest first. It needs no rules.
func (s *Service) ListSuspensions() []Suspension {
	all := s.Suspensions.All()
	if v := s.Loaded(); v != nil {
		for _, n := range v.Suspended {
			if _, stored := all[n.ID]; !stored {
				all[n.ID] = n
			}
		}
	}
	return slices.SortedFunc(maps.Values(all), func(a, b Suspension) int { return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.User, b.User)) })
}

// changeSuspensions gives change the staff to go by, or nil if no rules can be read.
func (s *Service) changeSuspensions(ctx context.Context, change func(*access.Model) error) error {
	var unloaded *access.Model
	if s.Loaded() == nil {
		unloaded = s.likelyModel(ctx)
	}
	return s.ChangeSuspensions(ctx, func(v *core.View) error {
		if v != nil {
			return change(v.Model)
		}
		return change(unloaded)
	})
}

// remoteWait is how long a suspension waits for a git remote when no server runs.
const remoteWait = 5 * time.Second

// likelyModel is of the rules that a server would start with: the newest, or else those that last served.
func (s *Service) likelyModel(ctx context.Context) *access.Model {
	ctx, cancel := context.WithTimeout(ctx, remoteWait)
	defer cancel()
	var newest *bundles.Source
	kept, _, _ := s.Rules.Get()
	if kept == nil || s.Peers == nil { // in a shared state, those are in force
		newest, _ = s.origin.Read(ctx)
	}
	for _, source := range []*bundles.Source{newest, kept} {
		if source != nil {
			if m, err := source.Model(); err == nil {
				return m
			}
		}
	}
	return nil
}
