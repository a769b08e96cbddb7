package editing

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"unicode/utf8"

	"dopusk/bundles"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/reload"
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
func (e *Editor) History(ctx context.Context, limit int) ([]Commit, error) {
	commits, err := e.service.Feed.Origin.History(ctx, e.View.Source, limit)
	return commits, originRefusal(err)
}

// Save makes the change in the newest rules and puts the result in force, unless the archive only proposes.
// It refuses with [refusal.ErrInvalid] what has problems, and with [refusal.ErrChanged] what would undo someone else's change.
func (e *Editor) Save(ctx context.Context, change Change, reason string) (saved Saved, err error) {
	if err := e.CheckOversees("save"); err != nil {
		return saved, err
	}
	reason = strings.TrimSpace(strings.ReplaceAll(reason, "\r\n", "\n"))
	saver := e.service.Feed.StartSave()
	defer saver.End()
	for range maxAttempts {
		if saved, err = e.attempt(ctx, saver, change, reason); !errors.Is(err, bundles.ErrOvertaken) {
			break
		}
	}
	return saved, originRefusal(err)
}

func (e *Editor) attempt(ctx context.Context, saver *reload.Saver, change Change, reason string) (saved Saved, err error) {
	s := e.service
	record := s.NewRecord("save", e.Caller, e.View)
	core.Detail(record, "reason", reason, "items", change.items(), "revert", change.Revert)
	defer func() { err = s.CloseRecord(record, err) }()
	if reason == "" || !utf8.ValidString(reason) || strings.ContainsRune(reason, 0) {
		return saved, refusal.New(refusal.ErrInvalid, "save.NoReason")
	}
	newest, err := saver.TakeUpNewest(ctx)
	if err != nil {
		return saved, err
	}
	v := s.Loaded()
	if err := checkEditor(ctx, v, e.Caller); err != nil { // the newest rules may have said otherwise
		return saved, err
	}
	next, err := e.applied(ctx, newest, change)
	if err != nil {
		return saved, err
	}
	j, err := e.judge(ctx, v, change, newest, next)
	if err != nil {
		return saved, err
	} else if j.problems != nil {
		return saved, refusal.From(refusal.ErrInvalid, message.Lines(j.problems))
	}
	record.Bundles.Dopusk.Revision = v.ID
	if err := s.CommitRecord(record); err != nil {
		return saved, err
	}
	ctx = context.WithoutCancel(ctx) // a closed tab must not leave it half done
	user := v.Model.Users[e.Caller.User]
	note := bundles.Note{Name: cmp.Or(user.Name, user.ID), Login: user.ID, Message: reason, Time: s.Now().In(v.Model.Location)}
	where, err := s.Feed.Origin.Save(ctx, newest, next, note, s.Propose)
	if err != nil || s.Propose {
		return Saved{where.Commit, where.Branch, false}, err
	}
	return Saved{where.Commit, where.Branch, saver.PutInForce(ctx, next, where.Commit)}, nil
}
