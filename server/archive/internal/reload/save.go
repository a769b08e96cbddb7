package reload

import (
	"context"
	"errors"

	"dopusk/bundles"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/stores"
)

// ReadNewest returns the newest rules as they are written, and puts nothing in force.
func (f *Feed) ReadNewest(ctx context.Context) (*bundles.Source, error) {
	f.looking.Lock()
	defer f.looking.Unlock()
	return f.Origin.Read(ctx)
}

// A Saver has the feed to itself, so that no reload comes between the steps of a save.
type Saver struct {
	feed   *Feed
	before *core.View // the rules in force when the save last read the newest
}

// StartSave waits for a reload or a save in progress.
func (f *Feed) StartSave() *Saver {
	f.looking.Lock()
	return &Saver{feed: f}
}

// End lets reloads go on.
func (s *Saver) End() { s.feed.looking.Unlock() }

// TakeUpNewest returns the newest rules even if they are refused, since the change may mend them.
func (s *Saver) TakeUpNewest(ctx context.Context) (*bundles.Source, error) {
	for f := s.feed; ; {
		v, err := f.View(ctx)
		if err != nil {
			return nil, err
		}
		newest, err := f.Origin.Next(ctx, v.Source, func(*bundles.Source) {})
		if s.before = v; err != nil || newest.ID() == v.ID {
			return newest, err
		}
		fault := f.swap(ctx, newest, v)
		if errors.Is(fault, stores.ErrOvertaken) {
			continue
		} else if isPassing(fault) {
			return nil, fault
		}
		if s.before = f.Loaded(); ctx.Err() == nil {
			f.setRefusal(fault, v.ID)
		}
		return newest, nil
	}
}

// PutInForce takes what was written rather than read it again, which would wait for a folder to settle, or on a remote.
func (s *Saver) PutInForce(ctx context.Context, written *bundles.Source, commit string) bool {
	f := s.feed
	if f.Origin.Ref != "" {
		written.Commit = commit
	}
	f.newest = nil
	err := f.swap(ctx, written, s.before)
	if errors.Is(err, stores.ErrOvertaken) { // another server has seen this commit, or a later one
		return f.reload(ctx) == nil
	}
	f.setRefusal(err, f.Loaded().ID)
	return err == nil
}
