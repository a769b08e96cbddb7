package server

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"time"
)

// A proxy takes a request to another server if its connection is refused. Once it has sent a write, it cannot. But
// [http.Server.Shutdown] closes connections on which a request may be on its way: those that are idle, those just accepted,
// and those that the system has yet to hand over. So a server that has others beside it lets its clients go first.
const (
	handOverWait  = time.Minute            // for all of it, with the requests in progress
	handshakeWait = 200 * time.Millisecond // for connections that were being opened
	idleWait      = 2 * time.Second        // longer than the manual's nginx keeps an idle connection
)

// lastOnceDone tells each client, once ctx has ended, to send no more on its connection.
func lastOnceDone(ctx context.Context, next http.Handler) http.Handler {
	stopping := ctx.Done()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case <-stopping:
			w.Header().Set("Connection", "close")
		default:
		}
		next.ServeHTTP(w, r)
	})
}

// closeGently closes a listener once its queue is empty, since whoever is in the queue would be reset.
func closeGently(listener net.Listener, log *slog.Logger) {
	if err := ignoreNewcomers(listener); err != nil {
		log.Warn("a request that comes just as the port closes may be lost", "error", err)
	} else {
		time.Sleep(handshakeWait)
	}
	_ = listener.Close() // it fails only if it is closed
}

// awaitParting returns once the clients have closed their connections, or have left them all unused for idleWait.
func (c *connections) awaitParting(ctx context.Context) {
	var seen uint64
	for lastUse := time.Now(); ctx.Err() == nil && time.Since(lastUse) < idleWait; time.Sleep(10 * time.Millisecond) {
		open, changes, isBusy := c.activity()
		if open == 0 {
			return
		}
		if isBusy || changes != seen {
			seen, lastUse = changes, time.Now()
		}
	}
}

func (c *connections) activity() (open int, changes uint64, isBusy bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, each := range c.open {
		isBusy = isBusy || each.state == http.StateActive
	}
	return len(c.open), c.changes, isBusy
}
