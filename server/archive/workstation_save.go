package archive

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"unicode/utf8"

	"dopusk/bundles"
)

// maxAttempts bounds how often a save starts again because someone else's came first.
const maxAttempts = 3

// Saved says where a change went. In a folder that git does not track it has no commit or branch.
type Saved struct {
	Commit, Branch string
	Live           bool // it is in force
}

// A Commit is one step in the history of the rules.
type Commit = bundles.Commit

// History lists the newest commits that changed the rules. A folder that git does not track has none.
func (w *Workstation) History(ctx context.Context, limit int) ([]Commit, error) {
	commits, err := w.archive.feed.origin.History(ctx, w.view.Source, limit)
	return commits, originRefusal(err)
}

// Save makes the change in the newest rules and puts the result in force, unless the archive only proposes.
// It refuses with [ErrInvalid] what has problems, and with [ErrChanged] what would undo someone else's change.
func (w *Workstation) Save(ctx context.Context, change Change, reason string) (saved Saved, err error) {
	reason = strings.TrimSpace(strings.ReplaceAll(reason, "\r\n", "\n"))
	w.archive.feed.looking.Lock()
	defer w.archive.feed.looking.Unlock()
	for range maxAttempts {
		if saved, err = w.attempt(ctx, change, reason); !errors.Is(err, bundles.ErrOvertaken) {
			break
		}
	}
	return saved, originRefusal(err)
}

func (w *Workstation) attempt(ctx context.Context, change Change, reason string) (saved Saved, err error) {
	a := w.archive
	record := a.newRecord("save", w.caller, w.view)
	detail(record, "reason", reason, "items", change.items(), "revert", change.Revert)
	defer func() { err = a.closeRecord(record, err) }()
	if reason == "" || !utf8.ValidString(reason) || strings.ContainsRune(reason, 0) {
		return saved, refuse(ErrInvalid, "give a reason for the change, as text")
	}
	newest, err := a.takeUpNewest(ctx)
	if err != nil {
		return saved, err
	}
	v := a.view.Load()
	if err := v.checkEditor(ctx, w.caller); err != nil { // the newest rules may have said otherwise
		return saved, err
	}
	next, err := w.made(ctx, newest, change)
	if err != nil {
		return saved, err
	}
	j, err := reading(ctx, a, func(v *view) (judgement, error) { return w.judge(ctx, v, newest, next) })
	if err != nil {
		return saved, err
	} else if j.Problems != nil {
		return saved, refuse(ErrInvalid, "%s", strings.Join(j.Problems, "\n"))
	}
	record.Bundles.Dopusk.Revision = v.ID
	if err := a.commitRecord(record); err != nil {
		return saved, err
	}
	ctx = context.WithoutCancel(ctx) // a closed tab must not leave it half done
	user := v.Model.Users[w.caller.User]
	note := bundles.Note{Name: cmp.Or(user.Name, user.ID), Login: user.ID, Message: reason, Time: a.options.Now().In(v.Model.Location)}
	where, err := a.feed.origin.Save(ctx, newest, next, note, a.options.Propose)
	if err != nil || a.options.Propose {
		return Saved{where.Commit, where.Branch, false}, err
	}
	return Saved{where.Commit, where.Branch, a.putInForce(ctx, next, where.Commit)}, nil
}

// takeUpNewest returns the newest rules even if they are refused, since the change may mend them.
func (a *Archive) takeUpNewest(ctx context.Context) (*bundles.Source, error) {
	v := a.view.Load()
	newest, err := a.feed.origin.Next(ctx, v.Source, func(*bundles.Source) {})
	if err == nil && newest.ID() != v.ID {
		if fault := a.swap(ctx, newest); ctx.Err() == nil {
			a.setRefusal(fault, v.ID)
		}
	}
	return newest, err
}

// putInForce takes what was written rather than read it again, which would wait for a folder to settle, or on a remote.
func (a *Archive) putInForce(ctx context.Context, written *bundles.Source, commit string) bool {
	if a.options.Ref != "" {
		written.Commit = commit
	}
	a.feed.newest = nil
	err := a.swap(ctx, written)
	a.setRefusal(err, a.view.Load().ID)
	return err == nil
}
