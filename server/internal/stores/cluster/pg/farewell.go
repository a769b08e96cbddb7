package pg

import (
	"context"
	"net"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// farewell bounds the closing of a connection. On a silent link pgx would spend 15 s on cancelling the statement and
// on waiting for the database's last word, and all that time the pool would have no room for a new connection.
const farewell = time.Second

func closeSoon(conn net.Conn) { time.AfterFunc(farewell, func() { _ = conn.Close() }) } // pgx may have closed it

func shortenFarewells(config *pgxpool.Config) {
	config.BeforeClose = func(conn *pgx.Conn) { closeSoon(conn.PgConn().Conn()) }
	config.BeforeConnect = func(_ context.Context, own *pgx.ConnConfig) error {
		dial, isConnected := own.DialFunc, false
		own.AfterConnect = func(context.Context, *pgconn.PgConn) error {
			isConnected = true
			return nil
		}
		own.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
			if !isConnected {
				return dial(ctx, network, address)
			}
			ctx, cancel := context.WithTimeout(ctx, farewell) // it dials again only to cancel
			defer cancel()
			conn, err := dial(ctx, network, address)
			if err == nil {
				closeSoon(conn)
			}
			return conn, err
		}
		return nil
	}
}
