package archive

import "context"

// Authenticate returns the owner of a token. A token of a disabled user is no better than a wrong one.
// It does not know what the token is shown for, and so refuses one that has a scope.
func (s *Service) Authenticate(ctx context.Context, secret string) (Caller, error) {
	return s.Admit(ctx, Caller{}, secret, Route{})
}

// Admit is [Service.Authenticate] for one route. It keeps the address and the request's id of the claim.
// It refuses with [ErrForbidden] a route outside the token's scope, and with [ErrTooFast] a caller who is past a rate.
func (s *Service) Admit(ctx context.Context, claim Caller, secret string, route Route) (Caller, error) {
	return s.accounts.Admit(ctx, claim, secret, route)
}

// SignIn returns the secret of a new session, if the password is that of the user whom the caller claims to be.
// It refuses with [ErrThrottled], or else with one and the same [ErrStranger].
func (s *Service) SignIn(ctx context.Context, claim Caller, password string) (secret string, err error) {
	return s.accounts.SignIn(ctx, claim, password)
}

// SignInVouched is [Service.SignIn] for a user whom the authority in claim.Auth has vouched for. It checks no proof.
func (s *Service) SignInVouched(ctx context.Context, claim Caller) (secret string, err error) {
	return s.accounts.SignInVouched(ctx, claim)
}

// IsFirstUse reports whether no server has been shown an authority's proof lately, and remembers it.
// The proof must have been checked, or strangers could fill that memory.
func (s *Service) IsFirstUse(ctx context.Context, proof []byte) (bool, error) {
	return s.accounts.IsFirstUse(ctx, proof)
}

// RecordFailedSignIn notes that a proof from an authority was refused.
func (s *Service) RecordFailedSignIn(claim Caller, cause error) error {
	return s.accounts.RecordFailedSignIn(claim, cause)
}

// Resume returns the owner of a live session.
func (s *Service) Resume(ctx context.Context, secret string) (Caller, error) {
	return s.accounts.Resume(ctx, secret)
}

// Sessions lists the caller's live sessions, oldest first.
func (s *Service) Sessions(caller Caller) (sessions []Session) {
	return s.accounts.ListSessions(caller)
}

// EndSessions ends the caller's session that has the id, if there is one. An empty id ends all but the one in use.
func (s *Service) EndSessions(caller Caller, id string) error {
	return s.accounts.EndSessions(caller, id)
}

// ChangePassword replaces the caller's own password, and ends their other sessions.
func (s *Service) ChangePassword(ctx context.Context, caller Caller, old, password string) error {
	return s.accounts.ChangePassword(ctx, caller, old, password)
}

// HasPassword reports whether the caller has a password to change.
func (s *Service) HasPassword(caller Caller) bool {
	return s.accounts.HasPassword(caller)
}

// RecordRefusal notes that a route turned the caller away before any operation. It returns the cause, unless the log fails.
func (s *Service) RecordRefusal(caller Caller, route string, cause error) error {
	return s.core.RecordRefusal(caller, cause, "route", route)
}

// Suspend is for admins. It disables a user whatever the rules say, and ends their sessions.
func (s *Service) Suspend(ctx context.Context, caller Caller, user, reason string) (Suspension, error) {
	if err := s.accounts.CheckAdmin(ctx, "suspend", caller, user); err != nil {
		return Suspension{}, err
	}
	made, _, err := s.accounts.Suspend(ctx, caller, user, reason)
	return made, err
}

// Reinstate is for admins. It lifts a user's suspension, if there is one.
func (s *Service) Reinstate(ctx context.Context, caller Caller, user string) error {
	if err := s.accounts.CheckAdmin(ctx, "resume", caller, user); err != nil {
		return err
	}
	_, err := s.accounts.Reinstate(ctx, caller, user)
	return err
}
