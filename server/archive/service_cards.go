package archive

import (
	"context"
	"io"
	"iter"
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
	return s.PutFiles(ctx, caller, t, Notice{}, func(yield func(Upload, error) bool) { yield(Upload{Name: name, Content: content}, nil) })
}

// PutFiles is [Service.PutFile] for any number of files, all or none. A notice may say which file the upload replaces.
func (s *Service) PutFiles(ctx context.Context, caller Caller, t Target, notice Notice, uploads iter.Seq2[Upload, error]) (card Card, isNew bool, err error) {
	return s.cards.PutFiles(ctx, caller, t, notice, uploads)
}

// RegisterWithFiles is [Service.Register] for a card that comes with its files. It stores all or nothing.
func (s *Service) RegisterWithFiles(ctx context.Context, caller Caller, draft Draft, uploads iter.Seq2[Upload, error]) (Card, error) {
	return s.cards.RegisterWithFiles(ctx, caller, draft, uploads)
}

// Rename gives a card another designation. It keeps its files, and is classified anew.
func (s *Service) Rename(ctx context.Context, caller Caller, t Target, designation string) (Card, error) {
	return s.cards.Rename(ctx, caller, t, designation)
}

// DeleteVersion takes one version out of a file. The others keep their numbers.
func (s *Service) DeleteVersion(ctx context.Context, caller Caller, t Target, name string, number int) error {
	return s.cards.DeleteVersion(ctx, caller, t, name, number)
}

// DeleteFile takes a file off a card, with all its versions.
func (s *Service) DeleteFile(ctx context.Context, caller Caller, t Target, name string) error {
	return s.cards.DeleteFile(ctx, caller, t, name)
}

// ImportAs is [Owner.Import] within a user's rights: a row needs register for a new card, and edit for a stored one.
func (s *Service) ImportAs(ctx context.Context, caller Caller, file io.Reader, options ImportOptions) (ImportReport, error) {
	return s.transfer.ImportAs(ctx, caller, file, options)
}

// ChangeAll changes every card of a listing, or none. With no fingerprint it only previews. With that of a preview
// it stores, unless the listing or the rules have changed since.
func (s *Service) ChangeAll(ctx context.Context, caller Caller, q Query, change BulkChange, fingerprint string) (BulkReport, error) {
	return s.cards.ChangeAll(ctx, caller, q, change, fingerprint)
}

// History tells, newest first, how a card was changed. It needs edit, and leaves out what is hidden from the user.
func (s *Service) History(ctx context.Context, caller Caller, designation string) ([]CardEvent, error) {
	return s.cards.History(ctx, caller, designation)
}
