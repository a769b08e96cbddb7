package reload

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"time"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/stores"
)

// Seed puts the first rules into a shared state that has none. The first server puts its own in the place of a command's.
func (f *Feed) Seed(ctx context.Context) error {
	if needed, _, err := f.needsSeed(ctx); !needed {
		return err
	}
	source, err := f.Origin.Read(ctx)
	if err != nil {
		return err
	}
	revision, _, err := source.AdmitAfter(ctx, nil, f.Now())
	if err != nil {
		return err
	}
	unlock, err := f.Peers.Lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	needed, epoch, err := f.needsSeed(ctx)
	if !needed {
		return err
	}
	if _, err := f.Catalog.Snapshot(revision.Model); err != nil { // a restored state may have cards
		return err
	}
	return f.Peers.PutRules(ctx, revision, epoch)
}

func (f *Feed) needsSeed(ctx context.Context) (needed bool, after stores.Epoch, err error) {
	kept, after, err := f.Rules.Get()
	switch {
	case err != nil:
		return false, after, err
	case kept == nil && f.Origin.Rules == "":
		return false, after, core.ErrNoRules
	case kept == nil || !f.Serving:
		return kept == nil, after, nil
	}
	needed, err = f.Peers.HasDraft(ctx)
	return needed, after, err
}

// firstSharedView loads the rules that are in force among the peers, whatever this process was given.
func (f *Feed) firstSharedView(ctx context.Context, stored storedCards) (*core.View, error) {
	epoch := f.Peers.Reached().Rules // if they change meanwhile, catching up finds that out
	revision, err := f.StoredRevision(ctx, nil)
	if err != nil {
		return nil, err
	}
	rules, err := f.RulesInForce(ctx, revision)
	if err != nil {
		return nil, err
	}
	rules.Epoch = epoch
	v, err := viewOf(rules, stored)
	switch {
	case err != nil && f.Peers.Reached().Rules != epoch: // the cards may be newer than these rules
		return f.firstSharedView(ctx, f.Catalog.Read)
	case err == nil && f.Serving:
		f.proveRest(revision, nil)
		err = f.RecordEvent("revision", core.Caller{}, v)
	}
	return v, err
}

// LookForNewer takes up the newest rules at a start. A command does so only if it was given the servers' own repository
// and branch, since any other may be a draft.
func (f *Feed) LookForNewer(ctx context.Context) {
	if f.Serving {
		f.Reload(ctx)
		return
	}
	v := f.Loaded() // and it tries only once, so that it cannot replace rules that have come from elsewhere since
	if same, _ := f.Peers.SharesOrigin(ctx); same {
		f.looking.Lock()
		defer f.looking.Unlock()
		if err := f.reloadAfter(ctx, v); !errors.Is(err, stores.ErrOvertaken) {
			f.setRefusal(err, v.ID)
		}
	} else if f.Origin.Rules != "" {
		f.warnIfUnused(ctx)
	}
}

// warnIfUnused keeps an answer under the rules in force from passing for one under a draft.
func (f *Feed) warnIfUnused(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second) // a remote may be silent
	defer cancel()
	isSame := func(a, b access.File) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) }
	if given, err := f.Origin.Read(ctx); err != nil || !slices.EqualFunc(given.Files, f.Loaded().Source.Files, isSame) {
		f.Log.Warn("--rules is not used: this command goes by the rules in force in the database, and those are not the same", "revision", f.Loaded().ID)
	}
}

// checkNotBehind keeps a server whose clone has yet to be pulled from putting older rules back. A clone that was at the
// rules in force, and has been reset since, is taken at its word. So is a remote, which is read anew each time.
func (f *Feed) checkNotBehind(ctx context.Context, source *bundles.Source, v *core.View) error {
	if f.Peers == nil || f.Origin.IsRemote() || source.Commit == "" || v.Source.Commit == "" || f.agreed == v.ID {
		return nil
	}
	return f.Origin.CheckNotBehind(ctx, source, v.Source)
}

// isPassing is true of a failure that says nothing against the rules.
func isPassing(err error) bool {
	return errors.Is(err, stores.ErrUnsure) || errors.Is(err, stores.ErrOvertaken) || errors.Is(err, bundles.ErrUnreachable)
}
