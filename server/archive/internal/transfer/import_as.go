package transfer

import (
	"context"
	"io"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/data/table"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
)

// ImportAs is [Service.Import] within a user's rights: a row needs register for a new card, and edit for a stored one.
func (s *Service) ImportAs(ctx context.Context, caller core.Caller, file io.Reader, options ImportOptions) (ImportReport, error) {
	v, err := s.View(ctx)
	if err != nil {
		return ImportReport{}, err
	}
	if _, err := s.importer(ctx, v, caller); err != nil { // before any byte is taken, and again as the cards are stored
		return ImportReport{}, err
	}
	return s.importFile(ctx, &caller, file, options, nil)
}

func (s *Service) importer(ctx context.Context, v *core.View, caller core.Caller) (*core.Reader, error) {
	record := s.RecordFor("import", caller, core.Subject{}, v)
	w, err := v.Writer(ctx, caller, core.Subject{}, s.Now(), record)
	if err == nil && !w.MayRegister() {
		err = refusal.New(refusal.ErrForbidden, "card.MayNotRegister", w.User)
	}
	if err != nil {
		return nil, s.CloseRecord(record, err)
	}
	return w, nil
}

// checkStored says no more of a card that the user cannot see than registering it would.
// A row that repeats a card which they do see is no edit.
func (j *importJob) checkStored(stored, asked *catalog.Card, problems []table.Problem) error {
	if j.importer == nil || stored == nil || mayEdit(j.importer, stored) {
		return nil
	}
	if problems == nil && can(j.importer, stored).Has(access.Card) && asked.Equal(stored) {
		return nil
	}
	j.refused = append(j.refused, stored.Designation)
	return message.New("import.NotEditable", stored.Designation)
}

// recordRefused is for a preview too, which tells as much.
func (s *Service) recordRefused(j *importJob) error {
	if j.refused == nil {
		return nil
	}
	for designations := range slices.Chunk(j.refused, input.MaxLimit) {
		r := s.NewRecord("import", j.caller, j.View)
		r.Result.Error, r.Result.Documents = refusal.ErrTaken.Error(), designations
		if err := s.Audit.Append(r); err != nil {
			return err
		}
	}
	return s.Audit.Sync()
}

func mayEdit(r *core.Reader, card *catalog.Card) bool { return can(r, card).Has(access.Edit) }

func can(r *core.Reader, card *catalog.Card) access.ActionSet {
	return r.Scopes.Over(new(r.Model.Classify(card.Document))).Can()
}
