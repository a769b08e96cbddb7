package archive

import (
	"context"
	"slices"
	"sync"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/edit"
)

// maxSeen is how many revisions a form may lag behind in a folder, which keeps no old ones itself.
const maxSeen = 32

// A Workstation is where one admin edits the rules, as they are in one revision. It hides nothing.
type Workstation struct {
	Model    *access.Model
	Revision string

	archive *Archive
	view    *view
	caller  Caller
}

// A desk is what workstations remember between requests.
type desk struct {
	sync.Mutex
	seen  []*bundles.Source               // the revisions that admins were shown, newest last
	items map[string]map[string]edit.Item // of the newest, by list
}

// Workstation is for an admin alone.
func (a *Archive) Workstation(ctx context.Context, caller Caller) (*Workstation, error) {
	v, err := a.current(ctx)
	if err != nil {
		return nil, err
	}
	if err := v.checkEditor(ctx, caller); err != nil {
		return nil, a.closeRecord(a.newRecord("save", caller, v), err)
	}
	a.desk.show(v.Source)
	return &Workstation{v.Model, v.ID, a, v, caller}, nil
}

func (r *rules) checkEditor(ctx context.Context, caller Caller) error {
	standing, err := r.standing(ctx, caller.User)
	if err == nil && (caller.App != "" || !standing.Overseer) {
		return refuse(ErrForbidden, "only an admin may edit the rules")
	}
	return err
}

func (d *desk) show(source *bundles.Source) {
	d.Lock()
	defer d.Unlock()
	if !d.isNewest(source) {
		d.seen = append(slices.Clone(d.seen[max(0, len(d.seen)+1-maxSeen):]), source)
		d.items = map[string]map[string]edit.Item{}
	}
}

func (d *desk) isNewest(source *bundles.Source) bool {
	return len(d.seen) > 0 && d.seen[len(d.seen)-1] == source
}

func (d *desk) find(revision string) *bundles.Source {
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
func (w *Workstation) Items(list string) (map[string]edit.Item, error) {
	d := &w.archive.desk
	d.Lock()
	defer d.Unlock()
	current := d.isNewest(w.view.Source)
	if items, known := d.items[list]; known && current {
		return items, nil
	}
	items, err := edit.Read(w.view.Source.Files, list)
	if err != nil {
		return nil, refuse(ErrInvalid, "%v", err)
	}
	if current {
		d.items[list] = items
	}
	return items, nil
}
