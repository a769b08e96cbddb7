package archive

import (
	"context"

	"dopusk/data/access"
)

// Decide answers one question, and names the revision of the rules that it went by.
// An unknown user, an unknown document and a hidden one all get false.
func (s *Service) Decide(ctx context.Context, caller Caller, q Question) (allow bool, revision string, err error) {
	return s.reading.Decide(ctx, caller, q)
}

// DecideBatch answers questions in order, from one revision. One bad question fails them all.
func (s *Service) DecideBatch(ctx context.Context, caller Caller, qs []Question) (allow []bool, revision string, err error) {
	return s.reading.DecideBatch(ctx, caller, qs)
}

// DecideEach is like [Service.DecideBatch], but a bad question spoils only its own verdict, and a nil one
// is denied. It ends after the first verdict that isLast accepts. A failure of the policy or the log fails them all.
func (s *Service) DecideEach(ctx context.Context, caller Caller, qs []*Question, isLast func(Verdict) bool) ([]Verdict, error) {
	return s.reading.DecideEach(ctx, caller, qs, isLast)
}

// Can gives the actions that the user may do with the question's document, as a [Card] has them.
// A missing document and a hidden one have none.
func (s *Service) Can(ctx context.Context, caller Caller, q Question) ([]access.Action, error) {
	return s.reading.Can(ctx, caller, q)
}

// Card returns one card, or [ErrNotFound] if it is missing or hidden.
func (s *Service) Card(ctx context.Context, caller Caller, subject Subject, designation string) (Card, error) {
	return s.reading.Card(ctx, caller, subject, designation)
}

// List returns one page of a listing.
func (s *Service) List(ctx context.Context, caller Caller, q Query) (Page, error) {
	return s.reading.List(ctx, caller, q)
}

// Facets counts a listing by product, type, section, class, label and status, the largest count first.
// It leaves out the values that no card of the listing has.
func (s *Service) Facets(ctx context.Context, caller Caller, q Query) (map[string][]Facet, error) {
	return s.reading.Facets(ctx, caller, q)
}

// Filter is for admins and applications, because a scope names hidden products and documents.
// The action is card by default.
func (s *Service) Filter(ctx context.Context, caller Caller, subject Subject, action access.Action) (Filter, error) {
	return s.reading.Filter(ctx, caller, subject, action)
}

// OpenFile needs the action copy. Version 0 is the latest.
func (s *Service) OpenFile(ctx context.Context, caller Caller, subject Subject, designation, name string, version int) (Content, error) {
	return s.reading.OpenFile(ctx, caller, subject, designation, name, version)
}

// PageCount needs the action view.
func (s *Service) PageCount(ctx context.Context, caller Caller, file FileRef) (int, error) {
	return s.reading.PageCount(ctx, caller, file)
}

// Page draws a page, counted from 1, as a PNG that is marked with the reader's login and the time.
// It needs the action view. The size is the longer side in pixels; 0 is the default.
func (s *Service) Page(ctx context.Context, caller Caller, file FileRef, page, size int) (png []byte, err error) {
	return s.reading.Page(ctx, caller, file, page, size, 0)
}

// TurnedPage is [Service.Page] turned clockwise by 0, 90, 180 or 270 degrees, under a mark that stays upright.
func (s *Service) TurnedPage(ctx context.Context, caller Caller, file FileRef, page, size, turn int) (png []byte, err error) {
	return s.reading.Page(ctx, caller, file, page, size, turn)
}
