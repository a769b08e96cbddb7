package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/reference"
)

const (
	admin         = "bench-admin"
	secondAdmin   = "bench-admin-2"
	cardsPerWrite = 50 // 20,000 writes for a million cards
	releasedBoxes = 15 // the time that the released program gets for them
)

type newCard struct {
	Designation string   `json:"designation"`
	Title       string   `json:"title"`
	Label       string   `json:"label"`
	Products    []string `json:"products"`
}

// newCard gives a card that no catalog has had.
func (b *bench) newCard() newCard {
	b.newCards++
	product := b.enterprise.Products[b.newCards%len(b.enterprise.Products)].ID
	return newCard{fmt.Sprintf("ЭЮЯЖ.468%03d.%03d", 100+b.newCards/999, 1+b.newCards%999), "Блок питания", b.enterprise.Labels[0], []string{product}}
}

// withAdmin is the enterprise with two more users, who may change any card.
func (b *bench) withAdmin() *reference.Enterprise {
	e := *b.enterprise
	for _, login := range []string{admin, secondAdmin} {
		e.Users = append(slices.Clone(e.Users), reference.User{
			Login: login, Name: login, Position: e.Users[0].Position, Groups: e.Users[0].Groups, Role: reference.RoleAdmin, Clearance: e.Labels[len(e.Labels)-1],
		})
	}
	return &e
}

// serveForAdmin starts the only server, on fresh rules, and calls it with the admin's token.
func (b *bench) serveForAdmin(ctx context.Context, like *site, state string) (_ *server, err error) {
	s := like.at(b.path("with-admin"), state)
	if err := b.release(); err != nil {
		return nil, err
	}
	if err := b.withAdmin().WriteRules(s.rules); err != nil {
		return nil, err
	}
	s.searcher = admin
	if s.token, err = s.run(ctx, "token", "create", "--user", admin); err != nil {
		return nil, err
	}
	if err := b.startServersAt(ctx, []*site{s}); err != nil {
		return nil, err
	}
	return b.servers[0], nil
}

func (s *server) register(ctx context.Context, card newCard) error {
	body, _ := json.Marshal(card) // strings cannot fail
	return errorOf(s.send(ctx, http.MethodPost, "/v1/cards", body))
}

// singleWrites registers one card after another, so that any upkeep that a write sets off falls on some of them.
func (b *bench) singleWrites(ctx context.Context) (rows []report.Row, err error) {
	n := b.size.Cards / cardsPerWrite
	for _, s := range b.sites {
		server, err := b.serveForAdmin(ctx, s, s.state)
		if err != nil {
			return nil, err
		}
		writes := simple(s.name, n, func(int) error { return server.register(ctx, b.newCard()) })
		writes.unboxed = s == b.site
		times, err := writes.sample(ctx, releasedBoxes*b.box)
		if err != nil {
			return nil, err
		}
		row := report.Row{
			Name:  fmt.Sprintf("The slowest of %s single writes in a row", report.Count(n)),
			Other: report.Figure{Name: "their median"}, Comparison: report.Cost, Target: 50,
		}
		row.Ours.Add(slices.Max(times), len(times))
		row.Other.Add(report.Percentile(times, 50), len(times))
		rows = append(rows, row)
	}
	return withReleased(rows), nil
}

func timed(work func() error) (time.Duration, error) {
	start := time.Now()
	err := work()
	return time.Since(start), err
}
