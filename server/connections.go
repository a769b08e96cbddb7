package server

import (
	"cmp"
	"crypto/tls"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"sync"
	"time"
)

const defaultMaxConnections = 4096

// connections keeps the open ones within a limit. It makes room for a new one where it can: a listener that merely
// stopped accepting would let one client hold every place.
type connections struct {
	limit int
	log   *slog.Logger

	mu      sync.Mutex // guards the rest
	open    map[net.Conn]*connection
	held    map[netip.Prefix]int // by peer
	changes uint64
	warned  time.Time
}

type connection struct {
	peer  netip.Prefix
	state http.ConnState
	since uint64 // the change that gave it this state
}

func newConnections(limit int, log *slog.Logger) *connections {
	return &connections{limit: limit, log: log, open: map[net.Conn]*connection{}, held: map[netip.Prefix]int{}}
}

// track is the server's ConnState.
func (c *connections) track(conn net.Conn, state http.ConnState) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.changes++
	switch known := c.open[conn]; {
	case state == http.StateNew:
		c.admit(conn)
	case known == nil: // it was closed to make room
	case state == http.StateClosed || state == http.StateHijacked:
		c.forget(conn)
	default:
		known.state, known.since = state, c.changes
	}
}

func (c *connections) admit(conn net.Conn) {
	peer := peerOf(conn)
	if len(c.open) >= c.limit {
		if time.Since(c.warned) > time.Minute {
			c.warned = time.Now()
			c.log.Warn("the limit on connections is reached, so some are closed; --max-connections raises it", "limit", c.limit)
		}
		spare := c.spare(c.held[peer])
		if spare == nil {
			cut(conn)
			return
		}
		c.forget(spare)
		cut(spare)
	}
	c.open[conn] = &connection{peer, http.StateNew, c.changes}
	c.held[peer]++
}

// spare finds the connection that gives way to a peer which holds so many, or nil.
func (c *connections) spare(held int) (found net.Conn) {
	var best *connection
	for conn, each := range c.open {
		lead := c.held[each.peer] - held
		mayGo := each.state == http.StateIdle || each.state == http.StateNew && lead >= 0 || lead > 1
		if mayGo && (best == nil || c.goesBefore(each, best)) {
			found, best = conn, each
		}
	}
	return found
}

// goesBefore puts first a connection between requests, whose client loses nothing, and then those of the greediest peer.
func (c *connections) goesBefore(a, b *connection) bool {
	if isIdle := a.state == http.StateIdle; isIdle != (b.state == http.StateIdle) {
		return isIdle
	}
	return cmp.Or(c.held[b.peer]-c.held[a.peer], cmp.Compare(a.state, b.state), cmp.Compare(a.since, b.since)) < 0 // StateNew is the least
}

func (c *connections) forget(conn net.Conn) {
	peer := c.open[conn].peer
	delete(c.open, conn)
	if c.held[peer]--; c.held[peer] == 0 {
		delete(c.held, peer)
	}
}

// peerOf takes an IPv6 /64 for one peer, since one machine may have it all.
func peerOf(conn net.Conn) netip.Prefix {
	remote, _ := conn.RemoteAddr().(*net.TCPAddr) // the clients of any other kind of listener are one peer
	address := remote.AddrPort().Addr().Unmap()
	peer, _ := address.Prefix(min(address.BitLen(), 64))
	return peer
}

// cut skips the farewell of TLS, which can wait for a client that does not read.
func cut(conn net.Conn) {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	_ = conn.Close()
}
