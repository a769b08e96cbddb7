package archive

import (
	"context"
	"io"
)

// Register adds a card. Its label is by default the registrar's clearance.
func (s *Service) Register(ctx context.Context, caller Caller, subject Subject, draft Draft) (Card, error) {
	return s.cards.Register(ctx, caller, subject, draft)
}

// Edit changes the members that the draft gives.
func (s *Service) Edit(ctx context.Context, caller Caller, t Target, draft Draft) (Card, error) {
	return s.cards.Edit(ctx, caller, t, draft)
}

// Relabel changes a card's label.
func (s *Service) Relabel(ctx context.Context, caller Caller, t Target, label string) (Card, error) {
	return s.cards.Relabel(ctx, caller, t, label)
}

// Delete removes a card. Its files' contents stay on disk until [Owner.Verify] prunes them.
func (s *Service) Delete(ctx context.Context, caller Caller, t Target) error {
	return s.cards.Delete(ctx, caller, t)
}

// PutFile adds a file to a card, or a version to the file. Both are on disk when it returns.
func (s *Service) PutFile(ctx context.Context, caller Caller, t Target, name string, content io.Reader) (card Card, isNew bool, err error) {
	return s.cards.PutFile(ctx, caller, t, name, content)
}

// DeleteFile takes a file off a card, with all its versions.
func (s *Service) DeleteFile(ctx context.Context, caller Caller, t Target, name string) error {
	return s.cards.DeleteFile(ctx, caller, t, name)
}

// ImportAs is [Owner.Import] within a user's rights: a row needs register for a new card, and edit for a stored one.
func (s *Service) ImportAs(ctx context.Context, caller Caller, file io.Reader, options ImportOptions) (ImportReport, error) {
	return s.transfer.ImportAs(ctx, caller, file, options)
}
