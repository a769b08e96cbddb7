package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"

	"dopusk/tests/bench/report"
)

// fewer is how many times fewer cards the small catalog has.
const fewer = 20

func (b *bench) imports(ctx context.Context) ([]report.Row, error) {
	if err := b.startPostgres(ctx); err != nil {
		return nil, err
	}
	figures := make([]report.Figure, len(b.sites))
	for round := range rounds {
		for i, s := range b.sites {
			times := s.imported
			if round > 0 {
				var err error
				if times, err = b.importAnew(ctx, s, b.path("cards.csv"), b.size.Cards); err != nil {
					return nil, err
				}
			}
			figures[i].Add(times.searchable.Seconds(), 1)
		}
	}
	rows := againstFastest("Import, until a search is answered", figures[0], 1, once("PostgreSQL, COPY and indexes", b.postgres.LoadTime.Seconds()))
	return append(rows, noWorse(ditto, report.Seconds, figures)...), nil
}

// importAnew times an import into an empty state, which it then removes.
func (b *bench) importAnew(ctx context.Context, like *site, table string, cards int) (importTimes, error) {
	s := like.at(b.path("rules"), b.path("passing"))
	times, err := s.load(ctx, table, cards)
	return times, errors.Join(err, os.RemoveAll(s.state))
}

// workbooks imports the workbook that our export writes. The released program gets that of the small catalog.
func (b *bench) workbooks(ctx context.Context) (rows []report.Row, err error) {
	small, err := b.smallCatalog(ctx, b.site, b.path("rules"))
	if err != nil {
		return nil, err
	}
	from, table, cards := b.site, b.path("cards.csv"), b.size.Cards
	for _, s := range b.sites {
		if err := from.export(ctx, b.path("cards.xlsx")); err != nil {
			return nil, err
		}
		text, errText := b.importAnew(ctx, s, table, cards)
		book, errBook := b.importAnew(ctx, s, b.path("cards.xlsx"), cards)
		if err := errors.Join(errText, errBook); err != nil {
			return nil, err
		}
		rows = append(rows, report.Row{
			Name: "An XLSX import", Ours: once("", book.alone.Seconds()),
			Other: once(fmt.Sprintf("the same %s rows in CSV", report.Count(cards)), text.alone.Seconds()), Comparison: report.Cost, Target: 4,
		})
		from, table, cards = small, b.path("fewer.csv"), b.size.Cards/fewer
	}
	return withReleased(rows), nil
}

func (s *site) export(ctx context.Context, path string) error {
	book, err := s.output(ctx, "export", "--format", "xlsx")
	if err != nil {
		return err
	}
	return os.WriteFile(path, book, 0o644)
}

// smallCatalog is a new site with the first cards of the table, which is in no order.
func (b *bench) smallCatalog(ctx context.Context, like *site, rules string) (*site, error) {
	all, err := os.Open(b.path("cards.csv"))
	if err != nil {
		return nil, err
	}
	defer all.Close()
	var head []byte
	lines := bufio.NewScanner(all)
	for n := 0; n <= b.size.Cards/fewer && lines.Scan(); n++ {
		head = append(append(head, lines.Bytes()...), '\n')
	}
	dir, err := os.MkdirTemp(b.dir, "fewer-")
	if err := errors.Join(err, lines.Err(), os.WriteFile(b.path("fewer.csv"), head, 0o644)); err != nil {
		return nil, err
	}
	s := like.at(rules, dir+"/state")
	return s, errorOf(s.load(ctx, b.path("fewer.csv"), b.size.Cards/fewer))
}

// oneRowImports adds one new card after another to the full catalog and to the small one.
func (b *bench) oneRowImports(ctx context.Context) (rows []report.Row, err error) {
	var sites []*site
	for _, s := range b.sites {
		small, err := b.smallCatalog(ctx, s, b.path("rules"))
		if err != nil {
			return nil, err
		}
		sites = append(sites, s.at(b.path("rules"), s.state), small)
	}
	alone, err := b.raceOneRow(ctx, "A one-row import with no server", sites)
	if err != nil {
		return nil, err
	}
	if err := b.startServersAt(ctx, sites); err != nil {
		return nil, err
	}
	beside, err := b.raceOneRow(ctx, "A one-row import beside a server", sites)
	return append(beside, alone...), err
}

// raceOneRow takes the sites in pairs: a full catalog, and a small one.
func (b *bench) raceOneRow(ctx context.Context, name string, sites []*site) (rows []report.Row, err error) {
	const samples = 7
	f, err := b.race(ctx, func(int) (entrants []entrant, _ error) {
		for _, s := range sites {
			entrants = append(entrants, entrant{name: s.name, samples: samples, prepare: func(int) (func() error, error) {
				card, table := b.newCard(), b.path("one.csv")
				text := fmt.Sprintf("designation,title,products,label\n%s,%s,%s,%s\n", card.Designation, card.Title, card.Products[0], card.Label)
				return func() error { return s.importNew(ctx, table, 1) }, os.WriteFile(table, []byte(text), 0o644)
			}})
		}
		return entrants, nil
	})
	for i := 0; i < len(f); i += 2 {
		f[i+1].Name = "the same at " + report.Count(b.size.Cards/fewer) + " cards"
		rows = append(rows, report.Row{Name: name, Ours: f[i], Other: f[i+1], Comparison: report.Cost, Target: 1.5})
	}
	return withReleased(rows), err
}
