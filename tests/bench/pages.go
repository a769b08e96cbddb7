package main

import (
	"context"
	"errors"
	"math/rand/v2"

	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
	"dopusk/tests/bench/report"
)

// In a round.
const laterPages, searches = 500, 300

// A place is a point in a user's listing, as dopusk and as SQL name it.
type place struct{ cursor, after string }

// somePlace draws a place evenly from a listing. One of under two cards has none.
func (b *bench) somePlace(ctx context.Context, user string, total, draw int) (place, error) {
	if total < 2 {
		return place{}, nil
	}
	skip := rand.New(rand.NewPCG(seed, uint64(draw))).IntN(total - 1)
	page, err := b.archive.List(ctx, app, archive.Query{Subject: archive.Subject{User: user}, Skip: skip, Limit: 1})
	if err != nil {
		return place{}, err
	}
	return place{*page.NextCursor, page.Cards[0].Designation}, nil
}

func query(q peers.Request) archive.Query {
	return archive.Query{Subject: archive.Subject{User: q.User}, Text: q.Words + q.Part, FullText: q.Text + q.Joined, Limit: peers.PageSize}
}

// listers are dopusk, and then each way of asking PostgreSQL for the same.
func (b *bench) listers(ctx context.Context, requests []peers.Request) []entrant {
	entrants := []entrant{{name: "dopusk", samples: len(requests), prepare: func(i int) (func() error, error) {
		q := query(requests[i])
		if requests[i].After != "" {
			q.Cursor = b.places[q.User].cursor
		}
		return func() error { _, _, err := b.list(ctx, q); return err }, nil
	}}}
	return append(entrants, b.querying(ctx, filtered, requests), b.querying(ctx, union, requests))
}

// list adds the facets to a search.
func (b *bench) list(ctx context.Context, q archive.Query) (page archive.Page, facets map[string][]archive.Facet, err error) {
	if page, err = b.archive.List(ctx, app, q); err == nil && q.Text+q.FullText != "" {
		facets, err = b.archive.Facets(ctx, app, q)
	}
	return page, facets, err
}

func (b *bench) firstPages(ctx context.Context) ([]report.Row, error) {
	if err := b.startPostgres(ctx); err != nil {
		return nil, err
	}
	listers := func() []entrant { // dopusk goes first, so no filter has been asked of it
		var requests []peers.Request
		for _, user := range b.deck.shuffledUsers()[:min(firstQuestions, b.size.Users)] {
			requests = append(requests, peers.Request{User: user})
		}
		return b.listers(ctx, requests)
	}
	f, err := b.race(ctx, func(int) ([]entrant, error) { return listers(), b.changeRule(ctx) })
	if err != nil {
		return nil, err
	}
	rows := againstFastest("A user's first page of 50 with its exact total", f[0], 150, f[1:]...)
	return b.unprepared(ctx, rows, func() entrant { return listers()[0] })
}

func (b *bench) laterPages(ctx context.Context) ([]report.Row, error) {
	if err := errors.Join(b.startPostgres(ctx), b.warmArchive(ctx)); err != nil {
		return nil, err
	}
	var all []peers.Request
	for _, user := range b.deck.shuffledUsers() {
		if p, has := b.places[user]; has {
			all = append(all, peers.Request{User: user, After: p.after})
		}
	}
	f, err := b.race(ctx, func(round int) ([]entrant, error) {
		requests := all[round*len(all)/rounds : (round+1)*len(all)/rounds]
		return append(b.listers(ctx, requests), b.querying(ctx, withoutTotal, requests)), nil
	})
	if err != nil {
		return nil, err
	}
	rows := againstFastest("A later page with its total, the cards read", f[0], 50, f[3])
	return append(rows, againstFastest(ditto, f[0], 0, f[1], f[2])...), nil
}

func (b *bench) searches(ctx context.Context) ([]report.Row, error) {
	if err := errors.Join(b.startPostgres(ctx), b.warmArchive(ctx)); err != nil {
		return nil, err
	}
	if _, _, err := b.list(ctx, query(peers.Request{User: b.deck.users[0], Words: firstSearch})); err != nil { // the import pays for the index
		return nil, err
	}
	f, err := b.race(ctx, func(int) ([]entrant, error) {
		requests, err := b.deck.searches(searches)
		return b.listers(ctx, requests), err
	})
	if err != nil {
		return nil, err
	}
	return againstFastest("A search with its total and five facets", f[0], 60, f[1:]...), nil
}
