package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive"
	"dopusk/tests/bench/peers"
	"dopusk/tests/bench/report"
)

// replays has as many allowed decisions recorded as there are cards, and puts them to a draft that lacks one grant in a hundred.
func (b *bench) replays(ctx context.Context) ([]report.Row, error) {
	since, draft := time.Now().Format(time.RFC3339Nano), *b.enterprise
	if err := b.recordAllowed(ctx, b.size.Cards); err != nil {
		return nil, err
	}
	draft.Rules = nil
	for i, rule := range b.enterprise.Rules {
		if rule.Allow == "" || i%100 != 0 {
			draft.Rules = append(draft.Rules, rule)
		}
	}
	if err := errors.Join(draft.WriteRules(b.path("replayed")), b.release(), b.warmServers(ctx)); err != nil {
		return nil, err
	}
	s := b.servers[0]
	before, err := s.memory()
	if err != nil {
		return nil, err
	}
	most := before
	replay := func(int) error {
		done := make(chan error, 1)
		go func() { done <- b.replayOnce(ctx, since) }()
		for {
			select {
			case err := <-done:
				return err
			case <-time.After(2 * pollTime):
				now, _ := s.memory() // if the server has ended, the command says so
				most = max(most, now)
			}
		}
	}
	f, err := b.race(ctx, func(int) ([]entrant, error) { return []entrant{simple(s.name, 1, replay)}, nil })
	if err != nil {
		return nil, err
	}
	return []report.Row{
		{
			Name: fmt.Sprintf("`diff --replay` of %s allowed decisions", report.Count(b.size.Cards)), Ours: f[0],
			Other: once("our import alone", b.site.imported.alone.Seconds()), Comparison: report.Cost, Target: 2,
		},
		{Name: "· the server's most memory meanwhile", Unit: report.Bytes, Ours: once(s.name, most), Other: once("before", before), Comparison: report.Cost, Target: 2},
	}, nil
}

func (b *bench) replayOnce(ctx context.Context, since string) error {
	out, err := b.site.output(ctx, "diff", b.path("rules")+"/", b.path("replayed")+"/", "--replay", since, "--format", "json")
	if err != nil {
		return err
	}
	var got struct{ Replayed int }
	if err = json.Unmarshal(out, &got); err == nil && got.Replayed < b.size.Cards {
		return fmt.Errorf("only %d of %d records were replayed", got.Replayed, b.size.Cards)
	}
	return err
}

// recordAllowed has every user ask about cards of their own listing. The records of all users are mixed, as a day's are.
func (b *bench) recordAllowed(ctx context.Context, records int) error {
	if err := b.openArchive(ctx); err != nil {
		return err
	}
	users := b.deck.shuffledUsers()
	cards := make([][]string, len(users))
	err := inParallel(ctx, len(users), func(i int) error {
		page, err := b.archive.List(ctx, app, query(peers.Request{User: users[i]}))
		for _, card := range page.Cards {
			cards[i] = append(cards[i], card.Designation)
		}
		return err
	})
	if err != nil || !slices.ContainsFunc(cards, func(own []string) bool { return own != nil }) {
		return cmp.Or(err, errors.New("nobody sees a card"))
	}
	for lap := 0; records > 0; lap++ {
		var questions []archive.Question
		for i, own := range cards {
			if own != nil && len(questions) < records {
				questions = append(questions, archive.Question{Subject: archive.Subject{User: users[i]}, Action: access.Card, Document: access.Document{Designation: own[lap%len(own)]}})
			}
		}
		if _, _, err := b.archive.DecideBatch(ctx, app, questions); err != nil {
			return err
		}
		records -= len(questions)
	}
	return nil
}
