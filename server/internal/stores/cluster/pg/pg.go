// Package pg connects to the shared PostgreSQL. It keeps no state in a session, so it also works through PgBouncer in
// transaction mode.
package pg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"dopusk/internal/credentials"
	"dopusk/server/internal/stores"
)

// Patience bounds a statement whose work is small. A link that was cut says nothing, so every such statement needs it.
const Patience = 5 * time.Second

// GiveUpIfStalled starts a transaction that holds a lock, so that the database ends it if its process is paused or cut off.
const GiveUpIfStalled = "SET LOCAL idle_in_transaction_session_timeout = '4s'"

// A Pool is safe for concurrent use.
type Pool struct{ *pgxpool.Pool }

// Config is a parsed URL.
type Config struct{ *pgxpool.Config }

var errBadURL = errors.New("--database is not a PostgreSQL URL, such as postgres://dopusk@db.example/dopusk; " +
	"write a special character in the login or the password as %XX, or use --database-password-file")

// Parse takes a password in the place of the URL's, unless it is empty. Its errors quote nothing of the URL.
func Parse(url, password string) (Config, error) {
	rest, isURL := strings.CutPrefix(strings.Replace(url, "postgresql://", "postgres://", 1), "postgres://")
	if !isURL || credentials.AreAmbiguous(url) { // a part of the password would pass for the host or the database
		return Config{}, errBadURL
	}
	config, err := pgxpool.ParseConfig(url)
	if file, ok := errors.AsType[*fs.PathError](err); ok {
		return Config{}, fmt.Errorf("--database: %w", file)
	} else if err != nil {
		return Config{}, errBadURL
	}
	c := config.ConnConfig
	_, afterPassword, _ := strings.Cut(rest, "password=")
	for name := range c.RuntimeParams {
		if name != "application_name" && strings.Contains(afterPassword, "&"+name+"=") { // the database would quote it back
			return Config{}, errBadURL
		}
	}
	if password != "" {
		c.Password = password
	}
	if c.ConnectTimeout == 0 {
		c.ConnectTimeout = time.Second // for each host, so that the next is tried within a request's patience
	}
	if c.RuntimeParams["application_name"] == "" {
		c.RuntimeParams["application_name"] = "dopusk"
	}
	c.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsReadWrite // a standby may be behind
	c.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe               // which names no prepared statement
	return Config{config}, nil
}

// Open makes a pool of at most so many connections. It connects when it is first used.
func (c Config) Open(size int32) (Pool, error) {
	config := c.Copy()
	config.MaxConns, config.PingTimeout = size, time.Second
	shortenFarewells(config)
	pool, err := pgxpool.NewWithConfig(context.Background(), config)
	return Pool{pool}, err
}

// Quickly runs small work within [Patience], and passes its error through [Pool.Unsure].
func (p Pool) Quickly(ctx context.Context, work func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, Patience)
	defer cancel()
	return p.Unsure(work(ctx))
}

// Unsure makes an error of the database a [stores.ErrUnsure], on one line.
func (p Pool) Unsure(err error) error {
	if err == nil || errors.Is(err, stores.ErrUnsure) || errors.Is(err, context.Canceled) {
		return err
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.SeverityUnlocalized != "ERROR" || refusal.Code == readOnly {
		p.Reset() // the other connections are likely to be as dead
	}
	return unsure{err}
}

const readOnly = "25006"

type unsure struct{ cause error }

func (u unsure) Error() string {
	lines := slices.Compact(strings.Split(u.cause.Error(), "\n")) // each host is tried with TLS, and then without
	return fmt.Sprintf("the database cannot be used: %s", strings.Join(strings.Fields(strings.Join(lines, " ")), " "))
}

func (u unsure) Unwrap() []error { return []error{stores.ErrUnsure, u.cause} }

// HasCode reports whether the database refused with that SQLSTATE.
func HasCode(err error, code string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && refusal.Code == code
}
