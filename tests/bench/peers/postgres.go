package peers

import (
	"bytes"
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"dopusk/internal/testing/postgres"
)

// Everything fits in memory. With minimal WAL, a table that is filled where it is made is synced and not logged.
// Compiling a query of a hundred branches takes longer than running it.
var postgresSettings = []string{
	"fsync=on", "shared_buffers=2GB", "effective_cache_size=8GB", "work_mem=256MB", "maintenance_work_mem=1GB",
	"random_page_cost=1.1", "jit=off", "wal_level=minimal", "max_wal_senders=0", "max_wal_size=8GB", "autovacuum=off",
}

// The table is the one that `dopusk export --format postgres` makes, with the words of the title.
const createCards = `BEGIN;
CREATE TABLE cards (
	designation text COLLATE "C" NOT NULL, title text NOT NULL, products text[] NOT NULL,
	type text NOT NULL, section text NOT NULL, class text NOT NULL, label text NOT NULL, status text NOT NULL,
	words tsvector GENERATED ALWAYS AS (to_tsvector('simple', replace(title, 'ё', 'е'))) STORED
)`

const copyCards = `COPY cards (designation, title, products, type, section, class, label, status) FROM stdin (FREEZE)`

// A class or a label picks too many cards for an index on it to be worth building.
const indexCards = `
ALTER TABLE cards ADD PRIMARY KEY (designation);
CREATE INDEX ON cards (type, section);
CREATE INDEX ON cards USING gin (products);
CREATE INDEX ON cards USING gin (words);
CREATE INDEX ON cards USING gin (designation gin_trgm_ops);
ANALYZE cards;
COMMIT`

// Postgres is a running PostgreSQL with the cards in it.
type Postgres struct {
	Version  string
	LoadTime time.Duration // of COPY, the indexes and ANALYZE, until they are committed

	server *postgres.Server
	db     *postgres.Database
}

// StartPostgres loads the rows of a script that `dopusk export --format postgres` wrote.
func StartPostgres(ctx context.Context, r *Rules, script []byte) (*Postgres, error) {
	_, rows, begins := bytes.Cut(script, []byte("FROM stdin;\n"))
	rows, _, ends := bytes.Cut(rows, []byte("\\.\n"))
	if !begins || !ends {
		return nil, errors.New("the exported script has no COPY")
	}
	server, err := postgres.Launch(postgresSettings...)
	if err != nil {
		return nil, err
	}
	p := &Postgres{server: server}
	// Bytes decide the order, but words and trigrams need to know Cyrillic letters.
	if p.db, err = server.NewDatabase(ctx, "bench", "TEMPLATE template0 LC_COLLATE 'C' LC_CTYPE 'C.UTF-8'"); err != nil {
		return nil, errors.Join(err, server.Stop())
	}
	p.Version = p.db.PgConn().ParameterStatus("server_version")
	if err := errors.Join(p.loadWholes(ctx, r), p.loadCards(ctx, rows)); err != nil {
		return nil, errors.Join(err, p.Stop())
	}
	return p, nil
}

// loadWholes pairs each product with itself and with its wholes at any depth, for the facet of products.
func (p *Postgres) loadWholes(ctx context.Context, r *Rules) error {
	var pairs [][]any
	for _, product := range r.products {
		for _, whole := range r.wholes.closure(product) {
			pairs = append(pairs, []any{product, whole})
		}
	}
	_, err := p.db.Exec(ctx, "CREATE EXTENSION pg_trgm; CREATE TABLE wholes (product text, whole text, PRIMARY KEY (product, whole))")
	if err == nil {
		_, err = p.db.CopyFrom(ctx, pgx.Identifier{"wholes"}, []string{"product", "whole"}, pgx.CopyFromRows(pairs))
	}
	return err
}

func (p *Postgres) loadCards(ctx context.Context, rows []byte) error {
	start := time.Now()
	if _, err := p.db.Exec(ctx, createCards); err != nil {
		return err
	}
	if _, err := p.db.PgConn().CopyFrom(ctx, bytes.NewReader(rows), copyCards); err != nil {
		return err
	}
	if _, err := p.db.Exec(ctx, indexCards); err != nil {
		return err
	}
	p.LoadTime = time.Since(start)
	return p.settle(ctx)
}

func (p *Postgres) settle(ctx context.Context) error {
	if _, err := p.db.Exec(ctx, "VACUUM ANALYZE"); err != nil {
		return err
	}
	_, err := p.db.Exec(ctx, "CHECKPOINT") // or it would write while something else is timed
	return err
}

// Stop ends the server, and removes its files.
func (p *Postgres) Stop() error {
	return errors.Join(p.db.Close(context.Background()), p.server.Stop())
}

// A Listing is a page, with the total and the facets if they were asked for.
type Listing struct {
	Cards  []Card
	Total  int
	Facets map[string]int // by "kind:id"
}

// A Card is a row of a page.
type Card struct {
	Designation, Title, Type, Section, Class, Label string
	Products                                        []string
}

// List takes one round trip. Each statement is planned for its own values.
func (p *Postgres) List(ctx context.Context, s Statement) (l Listing, err error) {
	err = p.db.QueryRow(ctx, s.text, append([]any{pgx.QueryExecModeExec}, s.args...)...).Scan(&l.Cards, &l.Total, &l.Facets)
	return l, err
}
