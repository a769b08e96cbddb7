package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
	"dopusk/tests/bench/report"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/workload"
)

const seed = 1

var app = archive.Caller{App: "bench"}

// A bench is a workload that has been imported, with the systems that have been started on it so far.
type bench struct {
	options
	dir      string
	messages io.Writer
	began    time.Time

	// The enterprise has lost its cards, which would change how often the collector runs, and for how long.
	enterprise *reference.Enterprise
	rules      *peers.Rules
	deck       *deck
	expected   expected
	editor     *editor
	newCards   int // so far

	site          *site
	sites         []*site // that one, and then the released program's if there is one
	aboutReleased string

	engines  []peers.Decider
	postgres *peers.Postgres

	// At most one of these has the state.
	archive *archive.Archive
	servers []*server
	warm    bool // every user has listed in it
	places  map[string]place
}

func newBench(ctx context.Context, o options, messages io.Writer) (*bench, error) {
	dir, err := os.MkdirTemp("", "dopusk-bench-")
	if err != nil {
		return nil, err
	}
	b := &bench{options: o, dir: dir, messages: messages, began: time.Now()}
	if err := b.prepare(ctx); err != nil {
		return nil, errors.Join(err, b.close())
	}
	return b, nil
}

func (b *bench) prepare(ctx context.Context) (err error) {
	b.tell("building dopusk, and generating the enterprise")
	b.site = &site{name: "dopusk", program: b.path("dopusk"), rules: b.path("served"), state: b.path("state")}
	b.sites = []*site{b.site}
	if err := errors.Join(build(ctx, root, "./cmd/dopusk", b.site.program), b.addReleased(ctx)); err != nil {
		return err
	}
	e := workload.Enterprise(b.size, seed)
	// These rules stay as the peers have them. Those of the sites get edited.
	if err := errors.Join(e.WriteRules(b.path("rules")), e.WriteCards(b.path("cards.csv"))); err != nil {
		return err
	}
	if b.deck, err = newDeck(e, b.path("deck")); err != nil {
		return err
	}
	if b.expected, err = expect(e, b.deck); err != nil {
		return err
	}
	e.Cards = nil
	b.enterprise, b.rules, b.editor = e, peers.Translate(e, e.Date(time.Now())), newEditor(e, b.site.rules, b.path("draft"))
	b.tell("importing")
	for _, s := range b.sites {
		s.searcher = b.expected.listings[0].user
		if err := e.WriteRules(s.rules); err != nil {
			return err
		}
		if s.imported, err = s.load(ctx, b.path("cards.csv"), b.size.Cards); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) tell(news string) {
	fmt.Fprintf(b.messages, "%4.0f s  %s\n", time.Since(b.began).Seconds(), news)
}

// release frees the state.
func (b *bench) release() (err error) {
	if b.archive != nil {
		err = b.archive.Close()
	}
	for _, s := range b.servers {
		err = errors.Join(err, s.stop())
	}
	b.archive, b.servers, b.warm = nil, nil, false
	return err
}

func (b *bench) close() error {
	err := b.release()
	if b.postgres != nil {
		err = errors.Join(err, b.postgres.Stop())
	}
	if b.deck != nil {
		err = errors.Join(err, b.deck.file.Close())
	}
	return errors.Join(err, os.RemoveAll(b.dir))
}

// openArchive opens the state anew in this process, so that nothing is remembered of any user.
func (b *bench) openArchive(ctx context.Context) (err error) {
	if err := b.release(); err != nil {
		return err
	}
	if b.archive, err = archive.Open(archive.Options{Rules: b.path("rules"), State: b.site.state}); err != nil {
		return err
	}
	return b.archive.Load(ctx)
}

// changeRule opens the state as a server does, with one rule missing, and then adds that rule.
// Nobody has asked anything before, so the policy runs for every user, and not just for those whom the rule concerns.
func (b *bench) changeRule(ctx context.Context) (err error) {
	before, dir := *b.enterprise, b.path("changing")
	before.Rules = before.Rules[1:]
	if err := errors.Join(b.release(), before.WriteRules(dir)); err != nil {
		return err
	}
	b.archive, err = archive.Open(archive.Options{Rules: dir, State: b.site.state, Serving: true, Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if err := b.archive.Load(ctx); err != nil {
		return err
	}
	b.archive.AwaitPreparation()
	if err := b.enterprise.WriteRules(dir); err != nil {
		return err
	}
	b.archive.Reload(ctx)
	wanted, err := bundles.ReadFolder(dir)
	if err != nil {
		return err
	}
	status, err := b.archive.Status(ctx, app)
	if err == nil && status.Revision != wanted.ID() {
		return errors.New("the added rule did not come into force")
	}
	return err
}

// unprepared adds a line for the same question in an archive that has only just been opened.
func (b *bench) unprepared(ctx context.Context, rows []report.Row, ours func() entrant) ([]report.Row, error) {
	f, err := b.race(ctx, func(int) ([]entrant, error) { return []entrant{ours()}, b.openArchive(ctx) })
	if err != nil {
		return nil, err
	}
	return append(rows, report.Row{Name: "· just after a start, no rule's row known", Ours: f[0], Other: rows[0].Other}), nil
}

// anyArchive is for work that is not timed.
func (b *bench) anyArchive(ctx context.Context) error {
	if b.archive != nil {
		return nil
	}
	return b.openArchive(ctx)
}

// warmArchive has every user list once, and notes for some of them a place in the listing.
func (b *bench) warmArchive(ctx context.Context) error {
	if err := b.anyArchive(ctx); err != nil || b.warm {
		return err
	}
	b.tell("every user lists")
	users := b.deck.shuffledUsers()
	places := make([]place, len(users))
	// Those who will go on to a later page are spread evenly through the turn, as a cache would favour the last.
	stride := max(1, len(users)/(rounds*laterPages))
	err := inParallel(ctx, len(users), func(i int) error {
		page, err := b.archive.List(ctx, app, query(peers.Request{User: users[i]}))
		if err == nil && i%stride == 0 {
			places[i], err = b.somePlace(ctx, users[i], page.Total, i)
		}
		return err
	})
	b.warm, b.places = true, map[string]place{}
	for i, p := range places {
		if p.cursor != "" {
			b.places[users[i]] = p
		}
	}
	return err
}
