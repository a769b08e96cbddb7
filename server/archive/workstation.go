package archive

import (
	"context"
	"io"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/editing"
)

// A Workstation is where one admin edits the rules, as they are in one revision, and looks after accounts. It hides nothing.
// An auditor has one too, which only reads the rules, their history, reviews and the audit log.
type Workstation struct {
	Model    *access.Model
	Revision string

	*jobs
	editor *editing.Editor
}

// Workstation is for admins and auditors.
func (s *Service) Workstation(ctx context.Context, caller Caller) (*Workstation, error) {
	e, err := s.editing.Editor(ctx, caller)
	if err != nil {
		return nil, err
	}
	return &Workstation{e.View.Model, e.View.ID, s.jobs, e}, nil
}

// CheckAdmin refuses an auditor with [ErrForbidden], as every method does that would change something.
func (w *Workstation) CheckAdmin() error { return w.editor.CheckOversees("save") }

// Items returns a list as it is written, by id. The result is shared, and must not be changed.
func (w *Workstation) Items(list string) (map[string]edit.Item, error) {
	return w.editor.Items(list)
}

// Preview writes nothing. It refuses with [ErrChanged] as Save would, and gives any other refusal among the problems.
func (w *Workstation) Preview(ctx context.Context, change Change) (Effect, error) {
	return w.editor.Preview(ctx, change)
}

// Save makes the change in the newest rules and puts the result in force, unless the archive only proposes.
// It refuses with [ErrInvalid] what has problems, and with [ErrChanged] what would undo someone else's change.
func (w *Workstation) Save(ctx context.Context, change Change, reason string) (saved Saved, err error) {
	return w.editor.Save(ctx, change, reason)
}

// History lists the newest commits that changed the rules. A folder that git does not track has none.
func (w *Workstation) History(ctx context.Context, limit int) ([]Commit, error) {
	return w.editor.History(ctx, limit)
}

// UsesOf says what names an item, a sentence for each use, in order.
func (w *Workstation) UsesOf(list, id string) []string {
	return w.editor.UsesOf(list, id)
}

// Belongings deletes what means nothing without the user: the grants that their requests became, and their tests.
func (w *Workstation) Belongings(user string) ([]edit.Op, error) {
	return w.editor.Belongings(user)
}

// People returns, in order of login, the staff who are not disabled and match every cell.
func (w *Workstation) People(who access.Who) []*access.User {
	return w.Model.Matching(who)
}

// Cards counts those that match every cell.
func (w *Workstation) Cards(what access.What) int {
	what.Product = w.Model.WithParts(what.Product, func(string) bool { return false })
	return w.editor.View.Cards.All().Where(what).Len()
}

// Status tells whether the workstation's revision is the newest.
func (w *Workstation) Status() Status {
	return w.status.Of(w.editor.View, w.editor.Language)
}

// Review sums up one user's access as it is now.
func (w *Workstation) Review(ctx context.Context, user string) (Review, error) {
	review, err := w.review.Review(ctx, user, Occasion{})
	r := w.core.RecordFor("review", w.editor.Caller, Subject{User: user}, w.editor.View)
	return core.Unless(review, w.core.CloseRecord(r, err))
}

// Audit reads the lines of the log that come before the given one, or all if that is 0. It gives up to limit
// records, with one for all the pages of a viewing.
func (w *Workstation) Audit(ctx context.Context, filter AuditFilter, before, limit int) (page AuditPage, err error) {
	return w.review.AuditPage(ctx, w.editor.Caller, w.editor.View, filter, before, limit)
}

// AuditTotals sums up all the records that match, and ranks up to limit people and documents.
func (w *Workstation) AuditTotals(ctx context.Context, filter AuditFilter, limit int) (AuditTotals, error) {
	return w.review.AuditTotals(ctx, w.editor.Caller, w.editor.View, filter, limit)
}

// ExportAudit writes a table: the header, and the cells of every record that matches, oldest first. A line that is
// no record comes as nil. The export is on disk in the log before it starts.
func (w *Workstation) ExportAudit(ctx context.Context, out io.Writer, format table.Format, filter AuditFilter, header []string, cells func(*AuditRecord) []string) error {
	return w.review.ExportAudit(ctx, w.editor.Caller, w.editor.View, out, format, filter, header, cells)
}

// Requests returns those that wait for an endorser or for the admin, newest first. An auditor gets none.
func (w *Workstation) Requests() []requests.Request {
	if !w.editor.Oversees() {
		return nil
	}
	return w.requesting.Pending()
}

// HasPassword reports whether the user has been given one. An auditor is not told.
func (w *Workstation) HasPassword(user string) bool {
	return w.editor.Oversees() && w.accounts.HasPassword(Caller{User: access.Login(user)})
}

// SetPassword gives a user a password, and ends their sessions, apart from the one that sets it.
func (w *Workstation) SetPassword(ctx context.Context, user, password string) error {
	if err := w.editor.CheckOversees("password"); err != nil {
		return err
	}
	return w.accounts.SetPassword(ctx, w.editor.Caller, user, password)
}

// Tokens lists the tokens, oldest first. An auditor gets none.
func (w *Workstation) Tokens() []Token {
	if !w.editor.Oversees() {
		return nil
	}
	return w.accounts.ListTokens()
}

// CreateToken makes a token for an application or for a user. Its secret cannot be had again.
func (w *Workstation) CreateToken(ctx context.Context, app, user string) (secret string, err error) {
	return w.CreateLimitedToken(ctx, Caller{App: app, User: user}, TokenLimits{})
}

// CreateLimitedToken is [Workstation.CreateToken] for a token that can do less than its owner.
func (w *Workstation) CreateLimitedToken(ctx context.Context, owner Caller, limits TokenLimits) (secret string, err error) {
	if err := w.editor.CheckOversees("token-create"); err != nil {
		return "", err
	}
	return w.accounts.CreateToken(ctx, w.editor.Caller, owner, limits)
}

// RevokeToken ends the token with that id.
func (w *Workstation) RevokeToken(id string) error {
	if err := w.editor.CheckOversees("token-revoke"); err != nil {
		return err
	}
	return w.accounts.RevokeToken(w.editor.Caller, id)
}
