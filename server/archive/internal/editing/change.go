package editing

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"dopusk/bundles"
	"dopusk/data/edit"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/refusal"
)

// A Change is what an admin wants done to the rules.
type Change struct {
	Base   string    `json:"base"` // the revision that the admin saw; by default, the one in force when the admin came
	Ops    []edit.Op `json:"ops,omitempty"`
	Revert string    `json:"revert,omitempty"` // a commit to undo, before any ops
}

// applied returns the newest rules with the change in them.
func (e *Editor) applied(ctx context.Context, newest *bundles.Source, change Change) (next *bundles.Source, err error) {
	if err := e.checkUntouched(ctx, newest, change); err != nil {
		return nil, err
	}
	if next = newest; change.Revert != "" {
		if next, err = e.service.Feed.Origin.Without(ctx, newest, change.Revert); err != nil {
			return nil, originRefusal(err)
		}
	}
	files, err := edit.Apply(next.Files, change.Ops...)
	if err != nil {
		return nil, refusal.From(refusal.ErrInvalid, err)
	}
	return newest.With(files), nil
}

// checkUntouched refuses a change of an item that is no longer as the admin saw it.
func (e *Editor) checkUntouched(ctx context.Context, newest *bundles.Source, change Change) error {
	revision := cmp.Or(change.Base, e.View.ID)
	if revision == newest.ID() || len(change.Ops) == 0 {
		return nil
	}
	base, err := e.service.shown.find(revision), error(nil)
	if base == nil {
		base, err = e.service.Feed.Origin.At(ctx, newest, revision)
	}
	if errors.Is(err, bundles.ErrNoCommit) {
		return refusal.New(refusal.ErrChanged, "save.Outdated")
	} else if err != nil {
		return originRefusal(err)
	}
	touched := map[string][]string{}
	for _, op := range change.Ops {
		touched[op.List] = append(touched[op.List], op.Key())
	}
	for list, ids := range touched {
		seen, fault := edit.Read(base.Files, list)
		now, err := edit.Read(newest.Files, list)
		if err := cmp.Or(fault, err); err != nil {
			return refusal.From(refusal.ErrInvalid, err)
		}
		for _, id := range ids {
			if !seen[id].Equal(now[id]) {
				return refusal.New(refusal.ErrChanged, "save.ItemChanged", id, message.Word(list))
			}
		}
	}
	return nil
}

// originRefusal marks the errors that an admin can act on.
func originRefusal(err error) error {
	switch {
	case errors.Is(err, bundles.ErrConflict):
		return refusal.From(refusal.ErrChanged, err)
	case errors.Is(err, bundles.ErrUnwritable), errors.Is(err, bundles.ErrNoCommit), errors.Is(err, bundles.ErrUnreachable):
		return refusal.From(refusal.ErrInvalid, err)
	}
	return err
}

func (c Change) items() string {
	var items []string
	for _, op := range c.Ops {
		items = append(items, op.List+"/"+op.Key())
	}
	return strings.Join(items, " ")
}
