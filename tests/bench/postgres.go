package main

import (
	"bytes"
	"context"
	"fmt"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
)

// A form is a way of asking PostgreSQL.
type form string

const (
	filtered     form = "PostgreSQL, our filter"
	union        form = "PostgreSQL, UNION"
	withoutTotal form = "PostgreSQL, our filter, no total"
)

const checkedSearches = 3 // for each user whose listing is checked

func (b *bench) statement(ctx context.Context, f form, q peers.Request) (peers.Statement, error) {
	if f == union {
		return b.rules.Union(q), nil
	}
	q.NoTotal = f == withoutTotal
	filter, err := b.archive.Filter(ctx, app, archive.Subject{User: q.User}, access.Card)
	return peers.Filtered(q, filter.SQL.Where, filter.SQL.Args), err
}

// querying does not charge PostgreSQL for finding the user's rules, nor for writing the SQL.
func (b *bench) querying(ctx context.Context, f form, requests []peers.Request) entrant {
	return entrant{name: string(f), samples: len(requests), prepare: func(i int) (func() error, error) {
		statement, err := b.statement(ctx, f, requests[i])
		return func() error { return errorOf(b.postgres.List(ctx, statement)) }, err
	}}
}

func (b *bench) startPostgres(ctx context.Context) (err error) {
	if b.postgres != nil {
		return nil
	}
	b.tell("loading PostgreSQL")
	if err := b.anyArchive(ctx); err != nil {
		return err
	}
	var script bytes.Buffer
	if _, err := b.archive.Export(ctx, &script, "postgres", nil); err != nil {
		return err
	}
	if b.postgres, err = peers.StartPostgres(ctx, b.rules, script.Bytes()); err != nil {
		return err
	}
	b.tell("checking PostgreSQL against dopusk")
	return b.checkPostgres(ctx)
}

// checkPostgres asks as the users whose listings the reference has confirmed.
func (b *bench) checkPostgres(ctx context.Context) error {
	for i, listing := range b.expected.listings {
		page, err := b.archive.List(ctx, app, query(peers.Request{User: listing.user}))
		if err != nil {
			return err
		}
		later, err := b.somePlace(ctx, listing.user, page.Total, i)
		if err != nil {
			return err
		}
		requests, err := b.deck.searches(checkedSearches)
		if err != nil {
			return err
		}
		sureHit := peers.Request{Part: b.deck.partOf(later.after)}
		for _, q := range append(requests, sureHit, peers.Request{}, peers.Request{After: later.after}) {
			q.User = listing.user
			if err := b.checkRequest(ctx, q, later.cursor); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) checkRequest(ctx context.Context, q peers.Request, cursor string) error {
	ours, forms := query(q), []form{filtered, union}
	if q.After != "" {
		ours.Cursor, forms = cursor, append(forms, withoutTotal)
	}
	page, facets, err := b.list(ctx, ours)
	if err != nil {
		return err
	}
	for _, f := range forms {
		want := listingOf(page, facets)
		if f == withoutTotal {
			want.Total = 0
		}
		statement, err := b.statement(ctx, f, q)
		if err != nil {
			return err
		}
		got, err := b.postgres.List(ctx, statement)
		if err != nil {
			return fmt.Errorf("%s: %w", f, err)
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
			return fmt.Errorf("%s answers %+v otherwise than dopusk (-dopusk +PostgreSQL):\n%s", f, q, diff)
		}
	}
	return nil
}

func listingOf(page archive.Page, facets map[string][]archive.Facet) peers.Listing {
	l := peers.Listing{Total: page.Total, Facets: map[string]int{}}
	for _, c := range page.Cards {
		l.Cards = append(l.Cards, peers.Card{
			Designation: c.Designation, Title: c.Title, Type: c.Type, Section: c.Section, Class: c.Class, Label: c.Label, Products: c.Products,
		})
	}
	for kind, values := range facets {
		for _, value := range values {
			l.Facets[kind+":"+value.ID] = value.Count
		}
	}
	return l
}
