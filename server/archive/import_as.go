package archive

import (
	"context"
	"fmt"
	"io"
	"slices"

	"dopusk/data/access"
	"dopusk/data/catalog"
)

// ImportAs is [Archive.Import] within a user's rights: a row needs register for a new card, and edit for a stored one.
func (a *Archive) ImportAs(ctx context.Context, caller Caller, file io.Reader, options ImportOptions) (ImportReport, error) {
	v, err := a.current(ctx)
	if err != nil {
		return ImportReport{}, err
	}
	if _, err := a.importer(ctx, v, caller); err != nil { // before any byte is taken, and again under the lock
		return ImportReport{}, err
	}
	return a.importFile(ctx, &caller, file, options, nil)
}

func (a *Archive) importer(ctx context.Context, v *view, caller Caller) (*reader, error) {
	record := a.recordOf("import", caller, Subject{}, v)
	w, err := a.writerOf(ctx, v, caller, Subject{}, record)
	if err == nil && !w.mayRegister() {
		err = refuse(ErrForbidden, "%s may not register cards", w.user)
	}
	if err != nil {
		return nil, a.closeRecord(record, err)
	}
	return w.reader, nil
}

// checkStored says no more of a card that the user cannot see than registering it would.
func (j *importJob) checkStored(stored *catalog.Card) error {
	if j.importer == nil || stored == nil || j.importer.scopes.Over(new(j.Model.Classify(stored.Document))).Can().Has(access.Edit) {
		return nil
	}
	j.refused = append(j.refused, stored.Designation)
	return fmt.Errorf("%s is registered already, and you may not edit it", stored.Designation)
}

// recordRefused is for a preview too, which tells as much.
func (a *Archive) recordRefused(j *importJob) error {
	for designations := range slices.Chunk(j.refused, maxLimit) {
		r := a.newRecord("import", j.caller, j.view)
		r.Result.Error, r.Result.Documents = ErrTaken.Error(), designations
		if err := a.audit.Append(r); err != nil {
			return err
		}
	}
	return a.audit.Sync()
}
