package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/workload"
)

// fullText gives each card three fields, in a state and a database of their own.
func (b *bench) fullText(ctx context.Context) (rows []report.Row, err error) {
	fielded := *b
	fielded.site, fielded.postgres = b.site.at(b.path("rules"), b.path("fielded")), nil
	fielded.sites = []*site{fielded.site}
	defer func() {
		if err = errors.Join(err, fielded.release()); fielded.postgres != nil {
			err = errors.Join(err, fielded.postgres.Stop())
		}
	}()
	b.tell("importing the cards with fields")
	if err := addFields(b.path("cards.csv"), b.path("fielded.csv")); err != nil {
		return nil, err
	}
	if _, err := fielded.site.load(ctx, b.path("fielded.csv"), b.size.Cards); err != nil {
		return nil, err
	}
	memory, err := fielded.textMemory(ctx)
	if err != nil {
		return nil, err
	}
	rows, err = fielded.textSearches(ctx)
	return append(rows, memory...), err
}

func addFields(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	defer out.Close()
	rows, table := csv.NewReader(in), csv.NewWriter(out)
	for i, fields := 0, workload.FieldNames; ; i, fields = i+1, workload.Fields(seed, i) {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			table.Flush()
			return errors.Join(table.Error(), out.Sync())
		}
		if err == nil {
			err = table.Write(append(row, fields...))
		}
		if err != nil {
			return err
		}
	}
}

// textMemory watches a new server while it builds its index, every user lists, and some search.
func (b *bench) textMemory(ctx context.Context) ([]report.Row, error) {
	requests, err := b.deck.texts(searches, usualClues...)
	if err != nil {
		return nil, err
	}
	s, err := b.site.serve(ctx)
	if err != nil {
		return nil, err
	}
	b.servers = []*server{s}
	b.tell("every user lists over HTTP")
	users, done := b.deck.shuffledUsers(), make(chan error, 1)
	go func() {
		done <- errors.Join(s.search(ctx), inParallel(ctx, len(users), func(i int) error { return s.list(ctx, users[i]) }),
			inParallel(ctx, len(requests), func(i int) error {
				query := url.Values{"user": {requests[i].User}, "text": {requests[i].Text + requests[i].Joined}}.Encode()
				return errors.Join(errorOf(s.call(ctx, "/v1/cards?"+query, nil)), errorOf(s.call(ctx, "/v1/facets?"+query, nil)))
			}))
	}()
	var last, most float64
	for ended := false; !ended && err == nil; most = max(most, last) {
		time.Sleep(10 * pollTime)
		ended = len(done) > 0
		last, err = s.memory()
	}
	row := func(name string, bytes float64) report.Row {
		return report.Row{Name: name, Unit: report.Bytes, Ours: once("", bytes), Comparison: report.Limit, Target: 500e6}
	}
	return []report.Row{
		row("Memory with three fields on each card, after all users have listed", last),
		row("· the most since the start, with the building of the index", most),
	}, errors.Join(err, <-done)
}

func (b *bench) textSearches(ctx context.Context) ([]report.Row, error) {
	if err := b.startPostgresWithFields(ctx); err != nil {
		return nil, err
	}
	if err := b.warmArchive(ctx); err != nil {
		return nil, err
	}
	race := func(name string, target float64, clues ...clue) ([]report.Row, error) {
		f, err := b.race(ctx, func(int) ([]entrant, error) {
			requests, err := b.deck.texts(searches, clues...)
			return b.listers(ctx, requests), err
		})
		if err != nil {
			return nil, err
		}
		return againstFastest(name, f[0], target, f[1:]...), nil
	}
	rows, err := race("A search by `text` with its total and facets, three fields on each card", 40, usualClues...)
	if err != nil {
		return nil, err
	}
	for _, by := range []clue{byTitle, byAuthor, byInventory, byDesignation} {
		one, err := race(fmt.Sprint("· only by ", by), 0, by)
		if err != nil {
			return nil, err
		}
		rows = append(rows, one[0])
	}
	return rows, nil
}

// startPostgresWithFields checks each clue on cards that the user sees, and on any.
func (b *bench) startPostgresWithFields(ctx context.Context) error {
	if err := b.startPostgres(ctx); err != nil {
		return err
	}
	b.tell("giving PostgreSQL the fields")
	seen := make([][]int, len(b.expected.listings)) // rows
	err := b.postgres.AddFields(ctx, pgx.CopyFromSlice(b.size.Cards, func(row int) ([]any, error) {
		card, _, err := b.deck.card(row)
		for i, l := range b.expected.listings {
			if _, has := slices.BinarySearch(l.designations, card.Designation); has {
				seen[i] = append(seen[i], row)
			}
		}
		return []any{card.Designation, strings.Join(workload.Fields(seed, row), " ")}, err
	}))
	if err != nil {
		return err
	}
	for i, l := range b.expected.listings {
		for j, by := range usualClues {
			for _, row := range []int{seen[i][j], b.deck.dice.IntN(b.size.Cards)} {
				q, err := b.deck.textFor(row, by)
				if q.User = l.user; err == nil {
					err = b.checkRequest(ctx, q, "")
				}
				if err != nil {
					return err
				}
			}
		}
	}
	return nil
}
