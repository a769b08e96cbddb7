package archive

import (
	"context"

	"dopusk/data/requests"
)

// A Service has the operations that are safe to offer over the network: each asks the policy what its [Caller] may do,
// or proves who a caller is.
type Service struct{ *jobs }

// Ready returns why requests would fail, or nil.
func (s *Service) Ready(ctx context.Context) error {
	return s.core.Ready(ctx)
}

// Status is for admins and applications, because it counts hidden cards too.
func (s *Service) Status(ctx context.Context, caller Caller) (Status, error) {
	return s.status.Status(ctx, caller)
}

// Stats is for admins and applications, as [Service.Status] is.
func (s *Service) Stats(ctx context.Context, caller Caller) (Stats, error) {
	return s.status.Stats(ctx, caller)
}

// Bundle is for admins and applications, because it holds all the rules and the staff.
// Held are the ETags of the bundles that the caller has, or "*" for any.
func (s *Service) Bundle(ctx context.Context, caller Caller, held []string) (Bundle, error) {
	return s.agents.Bundle(ctx, caller, held)
}

// AwaitBundle returns once the bundle is none of those held, or done is closed.
func (s *Service) AwaitBundle(ctx context.Context, caller Caller, held []string, done <-chan struct{}) error {
	return s.agents.AwaitBundle(ctx, caller, held, done)
}

// Examiner is for admins and auditors: what it tells goes beyond what an application needs.
func (s *Service) Examiner(ctx context.Context, caller Caller) (*Examiner, error) {
	return s.review.Examiner(ctx, caller)
}

// Allowed gives, in order, the login of everyone for whom [Service.Decide] would answer this caller with true.
// Unlike an [Examiner] it names no rule, and so is for applications as well as admins.
func (s *Service) Allowed(ctx context.Context, caller Caller, q Question) ([]string, error) {
	return s.review.Allowed(ctx, caller, q)
}

// Ask files a request for a product or a document. It never looks at a hidden card.
func (s *Service) Ask(ctx context.Context, caller Caller, wish requests.Request) error {
	return s.requesting.Ask(ctx, caller, wish)
}

// Answer withdraws the caller's own request, or endorses or declines another's. An admin may decline any.
func (s *Service) Answer(ctx context.Context, caller Caller, id string, state requests.State, note string) error {
	return s.requesting.Answer(ctx, caller, id, state, note)
}
