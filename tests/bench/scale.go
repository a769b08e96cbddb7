package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/tests/bench/peers"
	"dopusk/tests/bench/report"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/workload"
)

const scaleListers = 100 // in a round

// scale gives the same users, rules and products many times the cards. Both catalogs are asked alike, on new servers.
func (b *bench) scale(ctx context.Context) (rows []report.Row, err error) {
	sample, err := b.growTable(b.path("cards.csv"), b.path("more.csv"))
	if err != nil {
		return nil, err
	}
	b.tell("importing " + report.Count(b.times*b.size.Cards) + " cards")
	small, large := *b.site, *b.site
	small.rules, large.rules, large.state = b.path("rules"), b.path("rules"), b.path("large")
	imported, err := large.load(ctx, b.path("more.csv"), b.times*b.size.Cards)
	if err != nil {
		return nil, err
	}
	b.tell("listing in both catalogs")
	var servers []*server
	for _, s := range []*site{&large, &small} {
		server, failure := s.serve(ctx)
		if failure != nil {
			return nil, failure
		}
		defer func() { err = errors.Join(err, server.stop()) }()
		if err := server.search(ctx); err != nil {
			return nil, err
		}
		servers = append(servers, server)
	}
	if err := sample.check(servers[0].decider(ctx)); err != nil {
		return nil, err
	}
	return b.compareSizes(ctx, servers[0], servers[1], imported)
}

func (b *bench) compareSizes(ctx context.Context, large, small *server, imported importTimes) ([]report.Row, error) {
	users := slices.DeleteFunc(b.deck.shuffledUsers(), func(user string) bool { // those of the checks are known already
		return slices.ContainsFunc(b.expected.listings, func(l expectedListing) bool { return l.user == user })
	})
	n, base := min(scaleListers, len(users)/rounds), report.Count(b.size.Cards)+" cards"
	f, err := b.race(ctx, func(round int) ([]entrant, error) {
		listing := func(name string, s *server) entrant {
			e := simple(name, n, func(i int) error { return s.list(ctx, users[round*n+i]) })
			e.unboxed = true // memory is compared after the same listings
			return e
		}
		return []entrant{listing("the large catalog", large), listing(base, small)}, nil
	})
	if err != nil {
		return nil, err
	}
	largeBytes, errLarge := large.memory()
	smallBytes, errSmall := small.memory()
	row := func(name string, unit report.Unit, ours, other report.Figure) report.Row {
		name = report.Count(b.times*b.size.Cards) + " cards: " + name
		return report.Row{Name: name, Unit: unit, Ours: ours, Other: other, Comparison: report.Cost, Target: 1.2 * float64(b.times)}
	}
	return []report.Row{
		row("import, until a search is answered", report.Seconds, once("", imported.searchable.Seconds()), once(base, b.site.imported.searchable.Seconds())),
		row("a user's first page over HTTP", report.Seconds, f[0], f[1]),
		row(fmt.Sprintf("memory after %d users have listed", rounds*n), report.Bytes, once("", largeBytes), once(base, smallBytes)),
	}, errors.Join(errLarge, errSmall)
}

// growTable copies the card table and adds to it. It gives the reference's answers about some of the new cards.
func (b *bench) growTable(from, to string) (x expected, err error) {
	in, err := os.Open(from)
	if err != nil {
		return x, err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return x, err
	}
	defer out.Close()
	if _, err := io.Copy(out, in); err != nil {
		return x, err
	}
	table, sample := csv.NewWriter(out), *b.enterprise
	for cards := range workload.MoreCards(b.size, seed, b.times-1) {
		for _, c := range cards {
			if err := table.Write([]string{c.Designation, c.Title, strings.Join(c.Products, "|"), c.Label, "", "", "", c.Status}); err != nil {
				return x, err
			}
		}
		sample.Cards = append(sample.Cards, cards[:checkedOfEachKind]...)
	}
	table.Flush()
	evaluator, today := reference.NewEvaluator(&sample), sample.Date(time.Now())
	for _, listing := range b.expected.listings {
		for _, c := range sample.Cards {
			q := peers.Question{User: listing.user, Action: reference.ActionCard, Card: access.Document{Designation: c.Designation, Label: c.Label}}
			x.decisions = append(x.decisions, expectedDecision{q, verdictOf(&sample, evaluator, q, today)})
		}
	}
	return x, errors.Join(table.Error(), out.Sync()) // or the import would wait for this file to be written too
}
