// Package archive holds every operation on the archive, each with its check and its audit record. It is the only door to
// the catalog, and a thin front over the packages below it, which have one job each.
package archive

import (
	"cmp"
	"context"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/data/store"
	"dopusk/server/archive/internal/accounts"
	"dopusk/server/archive/internal/agents"
	"dopusk/server/archive/internal/cards"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/editing"
	"dopusk/server/archive/internal/maintenance"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/reload"
	"dopusk/server/archive/internal/requesting"
	"dopusk/server/archive/internal/review"
	"dopusk/server/archive/internal/reviewing"
	"dopusk/server/archive/internal/status"
	"dopusk/server/archive/internal/transfer"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/render"
	"dopusk/server/internal/stores/embedded"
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

	// With these the state is in PostgreSQL and a store of files, which any number of processes share.
	// The state folder then holds only caches, and a server's audit records on their way.
	Database, DatabasePassword string // a URL, and a password to use in the place of its own
	Files                      string // s3://BUCKET/PREFIX, or a folder that all share
	Existing                   bool   // refuse a database that has no state with [ErrNoState], and write nothing to it

	Propose bool // a save goes to a new branch for review, and nothing of it is in force

	SigningKey *bundles.SigningKey // for the bundles of OPA agents; by default they are not signed

	Mail *MailServer // for news of requests, which [Owner.SendMail] sends; by default there is none

	SessionIdle, SessionMax time.Duration // how long a session lasts unused, and in all; by default 2 and 12 hours

	UserRate int // how many requests a second each user may make, with a burst of ten seconds' worth; by default any number

	// Serving says that the archive will stay open, so that work done ahead of time will pay.
	// It then also keeps the rules in force, and falls back on them if it next opens on broken ones.
	Serving bool
}

// An Archive is an open state folder under its rules. It is safe for concurrent use.
// Whatever answers the network is given its [Service] alone.
type Archive struct {
	*Service
	*Owner
}

// jobs are the packages behind the front.
type jobs struct {
	core        *core.Core
	feed        *reload.Feed
	accounts    *accounts.Service
	agents      *agents.Service
	cards       *cards.Service
	editing     *editing.Service
	maintenance *maintenance.Service
	reading     *reading.Service
	requesting  *requesting.Service
	review      *review.Service
	reviewing   *reviewing.Service
	status      *status.Service
	transfer    *transfer.Service
}

// Exists reports whether the folder has ever been opened as a state folder.
func Exists(state string) bool { return embedded.Folder(state).Exists() }

// Open opens the state folder. The rules are read when an operation first needs them,
// so that a token can be revoked even while they are broken.
func Open(options Options) (*Archive, error) {
	options.Log = cmp.Or(options.Log, slog.Default())
	log, folder := options.Log, embedded.Folder(options.State)
	state, scratch, err := openState(options, false)
	if err != nil {
		return nil, err
	}
	c := &core.Core{
		State: state, Catalog: catalog.New(state.Cards, scratch),
		Scratch: scratch, Log: log, Now: options.Now, Serving: options.Serving,
	}
	if c.Now == nil {
		c.Now = time.Now
	}
	feed := &reload.Feed{Core: c, Origin: bundles.Origin{Rules: options.Rules, Ref: options.Ref, Mirror: filepath.Join(c.Scratch, "git")}}
	c.Loader = feed
	lifetime := auth.Lifetime{Idle: cmp.Or(options.SessionIdle, 2*time.Hour), Max: cmp.Or(options.SessionMax, 12*time.Hour)}
	codeFolder := ""
	if options.Serving {
		codeFolder = folder.Code()
	}
	j := &jobs{
		core:        c,
		feed:        feed,
		accounts:    accounts.New(c, feed.Origin, lifetime, max(options.UserRate, 0)),
		agents:      &agents.Service{Core: c, SigningKey: options.SigningKey},
		cards:       &cards.Service{Core: c},
		editing:     &editing.Service{Core: c, Feed: feed, Propose: options.Propose},
		maintenance: &maintenance.Service{Core: c},
		requesting:  requesting.New(c, options.Mail),
		reading:     &reading.Service{Core: c, Renderer: render.New(c.Scratch, codeFolder)},
		review:      &review.Service{Core: c},
		reviewing:   reviewing.New(c, options.Mail),
		status:      &status.Service{Core: c, Feed: feed},
		transfer:    &transfer.Service{Core: c, Folders: []string{options.State, options.Files}},
	}
	if options.Serving && (state.Peers != nil || folder.HasFiles()) {
		var first sync.Once
		c.Subscribe(core.Subscriber{Entered: func(_ context.Context, v *core.View) {
			first.Do(func() { c.Go(func(ctx context.Context) { j.reading.PreparePDF(ctx, v) }) })
		}})
	}
	return &Archive{&Service{j}, &Owner{j}}, nil
}
