package main

import (
	"context"
	"errors"
)

// startServers starts `dopusk serve` anew on every site, and waits for the search indexes.
func (b *bench) startServers(ctx context.Context) error { return b.startServersAt(ctx, b.sites) }

func (b *bench) startServersAt(ctx context.Context, sites []*site) error {
	if err := b.release(); err != nil {
		return err
	}
	for _, s := range sites {
		server, err := s.serve(ctx)
		if err != nil {
			return err
		}
		b.servers = append(b.servers, server)
		if err := server.search(ctx); err != nil {
			return err
		}
	}
	return nil
}

// warmServers starts the servers, checks them, and has every user list once on each.
func (b *bench) warmServers(ctx context.Context) error {
	if b.servers != nil {
		return nil
	}
	if err := b.startServers(ctx); err != nil {
		return err
	}
	return b.warmStarted(ctx)
}

func (b *bench) warmStarted(ctx context.Context) error {
	for _, s := range b.servers {
		if err := b.expected.check(s.decider(ctx)); err != nil {
			return err
		}
	}
	b.tell("every user lists over HTTP")
	users := b.deck.shuffledUsers()
	return inParallel(ctx, len(users), func(i int) (err error) {
		for _, s := range b.servers {
			err = errors.Join(err, s.list(ctx, users[i]))
		}
		return err
	})
}
