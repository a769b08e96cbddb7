package archive

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"dopusk/bundles"
	"dopusk/data/edit"
)

// A Change is what an admin wants done to the rules.
type Change struct {
	Base   string    `json:"base"` // the revision that the admin saw; by default, the workstation's
	Ops    []edit.Op `json:"ops,omitempty"`
	Revert string    `json:"revert,omitempty"` // a commit to undo, before any ops
}

// made returns the newest rules with the change in them.
func (w *Workstation) made(ctx context.Context, newest *bundles.Source, change Change) (next *bundles.Source, err error) {
	if err := w.checkUntouched(ctx, newest, change); err != nil {
		return nil, err
	}
	if next = newest; change.Revert != "" {
		if next, err = w.archive.feed.origin.Without(ctx, newest, change.Revert); err != nil {
			return nil, originRefusal(err)
		}
	}
	files, err := edit.Apply(next.Files, change.Ops...)
	if err != nil {
		return nil, refuse(ErrInvalid, "%v", err)
	}
	return newest.With(files), nil
}

// checkUntouched refuses a change of an item that is no longer as the admin saw it.
func (w *Workstation) checkUntouched(ctx context.Context, newest *bundles.Source, change Change) error {
	revision := cmp.Or(change.Base, w.Revision)
	if revision == newest.ID() || len(change.Ops) == 0 {
		return nil
	}
	base, err := w.archive.desk.find(revision), error(nil)
	if base == nil {
		base, err = w.archive.feed.origin.At(ctx, newest, revision)
	}
	if errors.Is(err, bundles.ErrNoCommit) {
		return refuse(ErrChanged, "the rules have changed since this page was opened: open it again, and repeat the change")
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
			return refuse(ErrInvalid, "%v", err)
		}
		for _, id := range ids {
			if !seen[id].Equal(now[id]) {
				return refuse(ErrChanged, "someone else has changed %q in %s meanwhile: open it again, and repeat the change", id, list)
			}
		}
	}
	return nil
}

// originRefusal marks the errors that an admin can act on.
func originRefusal(err error) error {
	switch {
	case errors.Is(err, bundles.ErrConflict):
		return refuse(ErrChanged, "%v", err)
	case errors.Is(err, bundles.ErrUnwritable), errors.Is(err, bundles.ErrNoCommit), errors.Is(err, bundles.ErrUnreachable):
		return refuse(ErrInvalid, "%v", err)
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
