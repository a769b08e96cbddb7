package postgres

import (
	"math/rand/v2"
	"net"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A Link is a port on loopback that leads to a cluster, and fails as a network does.
type Link struct {
	listener net.Listener
	delay    atomic.Int64
	watcher  atomic.Pointer[func(sent []byte)]

	mu              sync.Mutex
	to              *Server
	isCut, isSilent bool
	wires           map[*wire]bool
}

// A wire is one connection.
type wire struct {
	client, server net.Conn
	isDead         atomic.Bool // it carries nothing, not even its end
}

func (w *wire) close() { _, _ = w.client.Close(), w.server.Close() } // either may be closed already

// Link works until the test ends.
func (s *Server) Link(t testing.TB) *Link {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	l := &Link{listener: listener, to: s, wires: map[*wire]bool{}}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			l.connect(client)
		}
	}()
	t.Cleanup(func() {
		must(t, listener.Close())
		l.Cut()
	})
	return l
}

var databaseName = regexp.MustCompile(`^postgres:///(\w+)`)

// Through makes a URL of the cluster lead through the links, which are tried in turn.
func Through(url string, links ...*Link) string {
	var hosts []string
	for _, l := range links {
		hosts = append(hosts, l.listener.Addr().String())
	}
	return "postgres://test@" + strings.Join(hosts, ",") + "/" + databaseName.FindStringSubmatch(url)[1] + "?sslmode=disable"
}

func (l *Link) connect(client net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	w := &wire{client: client, server: client}
	if l.isSilent {
		l.wires[w] = true
		return
	}
	if !l.isCut {
		if server, err := net.Dial("unix", filepath.Join(l.to.dir, ".s.PGSQL.5432")); err == nil {
			w.server, l.wires[w] = server, true
			go l.carry(w, client, server)
			go l.carry(w, server, client)
			return
		}
	}
	w.close()
}

func (l *Link) carry(w *wire, from, to net.Conn) {
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if watch := l.watcher.Load(); watch != nil && n > 0 && from == w.client {
			(*watch)(buffer[:n])
		}
		if delay := l.delay.Load(); delay > 0 {
			time.Sleep(time.Duration(rand.Int64N(delay)))
		}
		if w.isDead.Load() {
			return
		}
		if err == nil {
			_, err = to.Write(buffer[:n])
		}
		if err != nil {
			w.close()
			l.mu.Lock()
			defer l.mu.Unlock()
			delete(l.wires, w)
			return
		}
	}
}

// Watch shows the function what clients send. The bytes wait until it returns.
func (l *Link) Watch(watch func(sent []byte)) { l.watcher.Store(&watch) }

// Slow holds each packet back for a random time, up to the given one.
func (l *Link) Slow(most time.Duration) { l.delay.Store(int64(most)) }

// Cut closes each connection, and each new one.
func (l *Link) Cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isCut, l.isSilent = true, false
	for w := range l.wires {
		w.close()
	}
	clear(l.wires)
}

// Silence drops all that is sent either way, and tells neither end.
func (l *Link) Silence() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isSilent = true
	for w := range l.wires {
		w.isDead.Store(true)
	}
}

// Mend makes new connections work. Those that were silenced stay so, as behind a firewall that has forgotten them.
func (l *Link) Mend() {
	l.Slow(0)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.isCut, l.isSilent = false, false
}

// Move closes each connection, and leads new ones to another cluster.
func (l *Link) Move(to *Server) {
	l.Cut()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.to, l.isCut = to, false
}
