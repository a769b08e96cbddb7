package archive

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"time"

	"dopusk/bundles"
	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/maintenance"
)

// An Owner has the operations that check no caller. They are for whoever owns the state folder.
type Owner struct{ *jobs }

// Close waits for a write in progress, and releases the state folder.
func (o *Owner) Close() error {
	o.reading.Renderer.Close()
	return o.core.Close()
}

// Load reads the rules and classifies the cards under them, unless that has been done.
func (o *Owner) Load(ctx context.Context) error {
	_, err := o.core.View(ctx)
	return err
}

// Source returns the rules in force, as they are written.
func (o *Owner) Source(ctx context.Context) (*bundles.Source, error) {
	v, err := o.core.View(ctx)
	if err != nil {
		return nil, err
	}
	return v.Source, nil
}

// Watch takes up each change of the rules until ctx ends.
func (o *Owner) Watch(ctx context.Context) {
	o.feed.Watch(ctx)
}

// CatchUp is for a command that may follow an edit at once. It does not wait on a remote.
func (o *Owner) CatchUp(ctx context.Context) {
	o.feed.CatchUp(ctx)
}

// Reload puts the newest rules in force, whole, or else leaves the old ones and records why.
// Requests that read go on meanwhile.
func (o *Owner) Reload(ctx context.Context) {
	o.feed.Reload(ctx)
}

// Import registers or updates the cards of a table, all of them or none.
// Bad rows are no error: the report names them, and says whether the cards were stored.
func (o *Owner) Import(ctx context.Context, file io.Reader, options ImportOptions, progress Progress) (ImportReport, error) {
	return o.transfer.Import(ctx, file, options, progress)
}

// Attach files each document of a tree under the card that its name starts with.
// A content that the file has ever had there is passed over, so it can be run again.
func (o *Owner) Attach(ctx context.Context, options AttachOptions, progress Progress) (AttachReport, error) {
	return o.transfer.Attach(ctx, options, progress)
}

// Export writes every card, and returns their number. [Owner.Import] reads a CSV or XLSX table back as the same
// cards, so those hold only what people gave: what the rules work out would come back as corrections by hand.
func (o *Owner) Export(ctx context.Context, out io.Writer, format table.Format, progress Progress) (cards int, err error) {
	return o.transfer.Export(ctx, out, format, progress)
}

// CreateToken makes a token for an application or for a user. Its secret cannot be had again.
func (o *Owner) CreateToken(ctx context.Context, owner Caller) (secret string, err error) {
	return o.CreateLimitedToken(ctx, owner, TokenLimits{})
}

// CreateLimitedToken is [Owner.CreateToken] for a token that can do less than its owner.
func (o *Owner) CreateLimitedToken(ctx context.Context, owner Caller, limits TokenLimits) (secret string, err error) {
	return o.accounts.CreateToken(ctx, Caller{}, owner, limits)
}

// SuspendUser disables a user whatever the rules say, and ends their sessions. It works while the rules are broken.
// Checked is false if no rules could be read, so that the login may be nobody's.
func (o *Owner) SuspendUser(ctx context.Context, user, reason string) (made Suspension, checked bool, err error) {
	return o.accounts.Suspend(ctx, Caller{}, user, reason)
}

// ReinstateUser lifts a user's suspension, and reports whether there was one.
func (o *Owner) ReinstateUser(ctx context.Context, user string) (was bool, err error) {
	return o.accounts.Reinstate(ctx, Caller{}, user)
}

// Suspensions lists them, oldest first.
func (o *Owner) Suspensions() []Suspension {
	return o.accounts.ListSuspensions()
}

// Tokens lists the tokens, oldest first.
func (o *Owner) Tokens() []Token {
	return o.accounts.ListTokens()
}

// RevokeTokens ends the token whose id or secret is which.ID, and all those of which.App and of which.User.
func (o *Owner) RevokeTokens(which Token) ([]Token, error) {
	return o.accounts.RevokeTokens(which)
}

// SetPassword gives a user a password, and ends their sessions.
func (o *Owner) SetPassword(ctx context.Context, user, password string) error {
	return o.accounts.SetPassword(ctx, Caller{}, user, password)
}

// Backup writes the whole state as it is at one moment, and holds nobody up. It needs no rules.
//
// A content that is missing or damaged makes it fail, so that a backup which exists can be restored.
func (o *Owner) Backup(ctx context.Context, to io.Writer, progress Progress) (Inventory, error) {
	return o.maintenance.Backup(ctx, to, progress)
}

// Verify reads every card and every file, and checks each against its checksum. It needs no rules.
func (o *Owner) Verify(ctx context.Context, options VerifyOptions, progress Progress) (report VerifyReport, err error) {
	return o.maintenance.Verify(ctx, options, progress)
}

// IsBackup reports whether a file starts as a backup does.
func IsBackup(file io.Reader) bool { return maintenance.IsBackup(file) }

// Restore fills a state folder that has no data from a backup. It checks the whole backup first.
func Restore(ctx context.Context, state string, backup io.Reader) (inv Inventory, err error) {
	return maintenance.Restore(ctx, state, backup)
}

// RestoreTo is [Restore] for the state that the options name, which may be a database that has no data.
func RestoreTo(ctx context.Context, o Options, backup io.Reader, progress Progress) (inv Inventory, err error) {
	if o.Database == "" && o.Files == "" {
		return Restore(ctx, o.State, backup)
	}
	o.Log, o.Serving, o.Existing = cmp.Or(o.Log, slog.Default()), false, false
	state, scratch, err := openState(o, true)
	if err != nil {
		return inv, err
	}
	s := maintenance.Service{Core: &core.Core{State: state, Scratch: scratch, Log: o.Log, Now: time.Now}}
	defer func() { err = errors.Join(err, s.Close()) }()
	return s.RestoreShared(ctx, backup, progress)
}

// WithSuspensions returns the revision with those users disabled, as a server would have it.
func WithSuspensions(ctx context.Context, r *bundles.Revision, suspensions []Suspension) (*bundles.Revision, error) {
	holders := core.HoldersIn(r.Model)
	var logins []string
	for _, s := range suspensions {
		logins = append(logins, holders.LoginsNow(s.Person, s.User)...)
	}
	return r.Disabling(ctx, logins)
}
