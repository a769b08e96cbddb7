// Package archive holds every operation on the archive, each with its check and its audit record. It is the only door to
// the catalog.
//
// An operation that takes a [Caller] asks the policy what that caller may do. One that takes none is
// for whoever owns the state folder, and must not be reachable over the network.
package archive

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/data/requests"
	"dopusk/data/store"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/render"
)

// ErrInUse is returned by [Open] when another process has the state folder.
var ErrInUse = store.ErrInUse

// Options say where an archive is.
type Options struct {
	Rules string           // the rules folder; with Ref, a folder in a git repository, or a URL
	Ref   string           // the branch whose commits alone count
	State string           // the state folder, which is made if it is missing
	Log   *slog.Logger     // by default, slog's
	Now   func() time.Time // by default, the clock

	Propose bool // a save goes to a new branch for review, and nothing of it is in force

	SigningKey *bundles.SigningKey // for the bundles of OPA agents; by default they are not signed

	SessionIdle, SessionMax time.Duration // how long a session lasts unused, and in all; by default 2 and 12 hours

	// Serving says that the archive will stay open, so that work done ahead of time will pay.
	// It then also keeps the rules in force, and falls back on them if it next opens on broken ones.
	Serving bool
}

// An Archive is an open state folder under its rules. It is safe for concurrent use.
type Archive struct {
	options Options
	folder  stateFolder
	catalog *catalog.Catalog
	files   files.Store
	tokens  *auth.Tokens
	kept    bundles.Kept
	audit   *audit.Log
	feed    feed
	bundle  lastBundle
	desk    desk

	accounts accounts
	requests *requests.Store
	counters counters
	lanes    lanes
	renderer *render.Renderer

	view       atomic.Pointer[view] // nil until the rules are loaded
	writing    sync.Mutex           // held by whoever will replace the view
	background sync.WaitGroup
}

// Open opens the state folder. The rules are read when an operation first needs them,
// so that a token can be revoked even while they are broken.
func Open(options Options) (*Archive, error) {
	options.Log = cmp.Or(options.Log, slog.Default())
	if options.Now == nil {
		options.Now = time.Now
	}
	a := &Archive{options: options, folder: stateFolder(options.State)}
	a.renderer = render.New()
	a.files = files.In(options.State, a.folder.scratch())
	a.audit = audit.New(filepath.Join(options.State, audit.FolderName))
	err := cmp.Or(a.folder.create(), a.folder.checkWhole(options.Log))
	if err != nil {
		return nil, err
	}
	if a.catalog, err = catalog.Open(options.State, a.folder.scratch()); err != nil {
		return nil, err
	}
	if err = a.folder.emptyScratch(); err == nil { // only now is it known that nobody is using it
		a.tokens, err = auth.Open(options.State)
	}
	if err != nil {
		return nil, errors.Join(err, a.catalog.Close())
	}
	if a.kept, err = bundles.OpenKept(options.State); err != nil {
		return nil, errors.Join(err, a.tokens.Close(), a.catalog.Close())
	}
	if a.accounts, err = openAccounts(options); err != nil {
		return nil, errors.Join(err, a.kept.Close(), a.tokens.Close(), a.catalog.Close())
	}
	if a.requests, err = requests.OpenStore(options.State); err != nil {
		return nil, errors.Join(err, a.accounts.close(), a.kept.Close(), a.tokens.Close(), a.catalog.Close())
	}
	a.feed.origin = bundles.Origin{Rules: options.Rules, Ref: options.Ref, Mirror: filepath.Join(a.folder.scratch(), "git")}
	return a, nil
}

// Close waits for a write in progress, and releases the state folder.
func (a *Archive) Close() error {
	a.writing.Lock()
	defer a.writing.Unlock()
	a.background.Wait()
	return errors.Join(a.audit.Close(), a.requests.Close(), a.accounts.close(), a.kept.Close(), a.tokens.Close(), a.catalog.Close())
}

// Load reads the rules and classifies the cards under them, unless that has been done.
func (a *Archive) Load(ctx context.Context) error {
	_, err := a.current(ctx)
	return err
}

func (a *Archive) current(ctx context.Context) (*view, error) {
	if v := a.view.Load(); v != nil {
		return v, nil
	}
	v, done, err := a.beginWrite(ctx)
	if err == nil {
		done()
	}
	return v, err
}

// beginWrite returns the view, which nobody else replaces until done is called.
func (a *Archive) beginWrite(ctx context.Context) (v *view, done func(), err error) {
	a.writing.Lock()
	if v = a.view.Load(); v == nil {
		if v, err = a.load(ctx); err != nil {
			a.writing.Unlock()
			return nil, nil, err
		}
		a.view.Store(v)
		a.prepare(v)
		if a.options.Serving { // a command may have been given a draft of the rules
			a.forgetLapsed(ctx, v)
		}
	}
	return v, a.writing.Unlock, nil
}

// publish puts in force a view whose cards were written anew, and frees the room of the old ones.
func (a *Archive) publish(v *view) {
	a.view.Store(v)
	a.prepare(v)
	if err := a.catalog.Sweep(); err != nil { // the cards are stored, and the next batch sweeps again
		a.options.Log.Warn("the catalog's old cards were not freed", "error", err)
	}
}

// reading runs read on the current view, and again if an import swept that view's cards away meanwhile.
func reading[T any](ctx context.Context, a *Archive, read func(*view) (T, error)) (result T, err error) {
	v, err := a.current(ctx)
	for err == nil {
		result, err = read(v)
		newer := a.view.Load()
		if !errors.Is(err, catalog.ErrStale) || newer == v {
			break
		}
		v, err = newer, nil
	}
	return result, err
}
