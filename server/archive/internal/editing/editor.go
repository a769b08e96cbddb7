// Package editing previews and saves an admin's changes to the rules.
package editing

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"dopusk/bundles"
	"dopusk/data/edit"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/reload"
)

// maxSeen is how many revisions a form may lag behind in a folder, which keeps no old ones itself.
const maxSeen = 32

// A Service edits the rules of one archive.
type Service struct {
	*core.Core
	Feed    *reload.Feed
	Propose bool // a save goes to a new branch for review

	shown shown
}

// An Editor is one admin at work on the rules, or an auditor who reads them, as they are in one revision. It hides nothing.
type Editor struct {
	View     *core.View
	Caller   core.Caller
	Language *message.Language // of the texts of calls that take no context

	service  *Service
	overseer bool
}

// shown is what editors remember between requests.
type shown struct {
	sync.Mutex
	seen  []*bundles.Source               // the revisions that admins were shown, newest last
	items map[string]map[string]edit.Item // of the newest, by list
}

// Editor is for admins and auditors.
func (s *Service) Editor(ctx context.Context, caller core.Caller) (*Editor, error) {
	v, err := s.View(ctx)
	if err != nil {
		return nil, err
	}
	standing, err := v.Standing(ctx, caller.User)
	if err == nil && (caller.App != "" || !standing.Reviewer) {
		err = refusal.New(refusal.ErrForbidden, "refusal.OnlyReviewerReads")
	}
	if err := cmp.Or(err, core.CheckUncapped(caller)); err != nil {
		return nil, s.CloseRecord(s.NewRecord("save", caller, v), err)
	}
	s.shown.show(v.Source)
	return &Editor{v, caller, message.LanguageOf(ctx), s, standing.Overseer}, nil
}

// Oversees is false for one who may only read.
func (e *Editor) Oversees() bool { return e.overseer }

// CheckOversees refuses one who may only read, and records that as the event.
func (e *Editor) CheckOversees(event string) error {
	if e.overseer {
		return nil
	}
	return e.service.CloseRecord(e.service.NewRecord(event, e.Caller, e.View), refusal.New(refusal.ErrForbidden, "refusal.AuditorReads"))
}

func checkEditor(ctx context.Context, v *core.View, caller core.Caller) error {
	standing, err := v.Standing(ctx, caller.User)
	if err == nil && (caller.App != "" || !standing.Overseer) {
		return refusal.New(refusal.ErrForbidden, "refusal.OnlyAdminEdits")
	}
	return err
}

func (d *shown) show(source *bundles.Source) {
	d.Lock()
	defer d.Unlock()
	if !d.isNewest(source) {
		d.seen = append(slices.Clone(d.seen[max(0, len(d.seen)+1-maxSeen):]), source)
		d.items = map[string]map[string]edit.Item{}
	}
}

func (d *shown) isNewest(source *bundles.Source) bool {
	return len(d.seen) > 0 && d.seen[len(d.seen)-1] == source
}

func (d *shown) find(revision string) *bundles.Source {
	d.Lock()
	defer d.Unlock()
	for _, source := range slices.Backward(d.seen) {
		if source.ID() == revision {
			return source
		}
	}
	return nil
}

// Items returns a list as it is written, by id. The result is shared, and must not be changed.
func (e *Editor) Items(list string) (map[string]edit.Item, error) {
	d := &e.service.shown
	d.Lock()
	defer d.Unlock()
	current := d.isNewest(e.View.Source)
	if items, known := d.items[list]; known && current {
		return items, nil
	}
	items, err := edit.Read(e.View.Source.Files, list)
	if err != nil {
		return nil, refusal.From(refusal.ErrInvalid, err)
	}
	if current {
		d.items[list] = items
	}
	return items, nil
}
