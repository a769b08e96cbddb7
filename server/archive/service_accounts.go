package archive

import "context"

// Authenticate returns the owner of a token. A token of a disabled user is no better than a wrong one.
func (s *Service) Authenticate(ctx context.Context, secret string) (Caller, error) {
	return s.accounts.Authenticate(ctx, secret)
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
