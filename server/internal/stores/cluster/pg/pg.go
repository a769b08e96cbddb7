// Package pg connects to the shared PostgreSQL. It keeps no state in a session, so it also works through PgBouncer in
// transaction mode.
package pg

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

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
	"write a special character in the password as %XX, or use --database-password-file")

// Parse takes a password in the place of the URL's, unless it is empty. Its errors quote nothing of the URL.
func Parse(url, password string) (Config, error) {
	rest, isURL := strings.CutPrefix(strings.Replace(url, "postgresql://", "postgres://", 1), "postgres://")
	authority := regexp.MustCompile(`[/?#]`).Split(rest, 2)[0]
	path, _, _ := strings.Cut(rest[len(authority):], "?")
	if !isURL || strings.Contains(path, "@") || strings.Count(authority, "@") > 1 { // a part of the password would pass for the host
		return Config{}, errBadURL
	}
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return Config{}, errBadURL
	}
	c := config.ConnConfig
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
	return fmt.Sprintf("the database cannot be used: %s", strings.Join(strings.Fields(u.cause.Error()), " "))
}

func (u unsure) Unwrap() []error { return []error{stores.ErrUnsure, u.cause} }

// HasCode reports whether the database refused with that SQLSTATE.
func HasCode(err error, code string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && refusal.Code == code
}
