package reload

import (
	"context"

	"dopusk/bundles"
)

// ReadNewest returns the newest rules as they are written, and puts nothing in force.
func (f *Feed) ReadNewest(ctx context.Context) (*bundles.Source, error) {
	f.looking.Lock()
	defer f.looking.Unlock()
	return f.Origin.Read(ctx)
}

// A Saver has the feed to itself, so that no reload comes between the steps of a save.
type Saver struct{ feed *Feed }

// StartSave waits for a reload or a save in progress.
func (f *Feed) StartSave() Saver {
	f.looking.Lock()
	return Saver{f}
}

// End lets reloads go on.
func (s Saver) End() { s.feed.looking.Unlock() }

// TakeUpNewest returns the newest rules even if they are refused, since the change may mend them.
func (s Saver) TakeUpNewest(ctx context.Context) (*bundles.Source, error) {
	f, v := s.feed, s.feed.Loaded()
	newest, err := f.Origin.Next(ctx, v.Source, func(*bundles.Source) {})
	if err == nil && newest.ID() != v.ID {
		if fault := f.swap(ctx, newest); ctx.Err() == nil {
			f.setRefusal(fault, v.ID)
		}
	}
	return newest, err
}

// PutInForce takes what was written rather than read it again, which would wait for a folder to settle, or on a remote.
func (s Saver) PutInForce(ctx context.Context, written *bundles.Source, commit string) bool {
	f := s.feed
	if f.Origin.Ref != "" {
		written.Commit = commit
	}
	f.newest = nil
	err := f.swap(ctx, written)
	f.setRefusal(err, f.Loaded().ID)
	return err == nil
}
