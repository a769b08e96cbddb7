package main

import (
	"context"
	"encoding/json"
	"net/url"
	"slices"
	"time"

	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
	"dopusk/tests/bench/report"
)

// requests times over HTTP what other steps time in this process, since only so can the released program be asked.
func (b *bench) requests(ctx context.Context) (rows []report.Row, err error) {
	names := []string{"A user's first decision over HTTP", "A user's first page over HTTP", "A later page over HTTP", "A search with facets over HTTP"}
	n := min(firstQuestions, (b.size.Users-1)/2)
	f, err := b.race(ctx, func(int) (entrants []entrant, err error) {
		if err := b.startServers(ctx); err != nil {
			return nil, err
		}
		time.Sleep(b.box) // for their background work
		users := slices.DeleteFunc(b.deck.shuffledUsers(), func(user string) bool { return user == b.site.searcher })
		deciders, listers := users[:n], users[n:2*n]
		questions, err := b.deck.questions(n)
		if err != nil {
			return nil, err
		}
		for i := range questions {
			questions[i].User = deciders[i]
		}
		searches, err := b.deck.searches(n)
		for _, enter := range []func(s *server) entrant{
			func(s *server) entrant {
				return simple(s.name, n, func(i int) error { return errorOf(s.decide(ctx, decideBody(questions[i]))) })
			},
			func(s *server) entrant {
				return simple(s.name, n, func(i int) error { return s.list(ctx, listers[i]) })
			},
			func(s *server) entrant { return s.secondPages(ctx, listers) },
			func(s *server) entrant { return s.searches(ctx, listers, searches) },
		} {
			for _, s := range b.servers {
				e := enter(s)
				e.unboxed = true // both must have met the same users
				entrants = append(entrants, e)
			}
		}
		return entrants, err
	})
	if err != nil {
		return nil, err
	}
	for i, name := range names {
		figures := f[i*len(b.sites) : (i+1)*len(b.sites)]
		if rows = append(rows, noWorse(name, report.Seconds, figures)...); len(figures) == 1 {
			rows = append(rows, report.Row{Name: name, Ours: figures[0]})
		}
	}
	return rows, nil
}

func (s *server) secondPages(ctx context.Context, users []string) entrant {
	return entrant{name: s.name, samples: len(users), prepare: func(i int) (func() error, error) {
		var first archive.Page
		query := url.Values{"user": {users[i]}}
		answer, err := s.call(ctx, "/v1/cards?"+query.Encode(), nil)
		if err == nil {
			err = json.Unmarshal(answer, &first)
		}
		if first.NextCursor != nil { // a user who has one page gets it again
			query.Set("cursor", *first.NextCursor)
		}
		return func() error { return errorOf(s.call(ctx, "/v1/cards?"+query.Encode(), nil)) }, err
	}}
}

func (s *server) searches(ctx context.Context, users []string, searches []peers.Request) entrant {
	return simple(s.name, len(users), func(i int) error {
		query := url.Values{"user": {users[i]}, "q": {searches[i].Words + searches[i].Part}}.Encode()
		if _, err := s.call(ctx, "/v1/cards?"+query, nil); err != nil {
			return err
		}
		return errorOf(s.call(ctx, "/v1/facets?"+query, nil))
	})
}
