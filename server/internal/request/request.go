// Package request holds what is known of an HTTP request apart from its route: its id, and where it came from.
package request

import (
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"net/netip"
	"strings"
)

// IDHeader carries a request's id, both ways.
const IDHeader = "X-Request-Id"

const maxID = 128

// Info belongs to the goroutine that serves the request.
type Info struct {
	ID    string
	Route string // the pattern: a path or a query would name documents
	IP    string // empty if a trusted proxy garbled it

	App, User string // set once the caller is known
}

type infoKey struct{}

// Begin returns the request with its [Info] attached.
func Begin(r *http.Request, route string, proxies []netip.Prefix) (*http.Request, *Info) {
	info := &Info{ID: id(r.Header), Route: route}
	if address := clientAddress(r, proxies); address.IsValid() {
		info.IP = address.String()
	}
	return r.WithContext(context.WithValue(r.Context(), infoKey{}, info)), info
}

// Of returns a blank Info outside a request.
func Of(ctx context.Context) *Info {
	if info, ok := ctx.Value(infoKey{}).(*Info); ok {
		return info
	}
	return new(Info)
}

// Log returns a logger whose lines name the request.
func (i *Info) Log(log *slog.Logger) *slog.Logger {
	return log.With("request_id", i.ID, "route", i.Route)
}

func id(header http.Header) string {
	given := header.Get(IDHeader)
	if given == "" || len(given) > maxID || strings.ContainsFunc(given, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return rand.Text()
	}
	if strings.Contains(given, "dopusk_") { // so starts a token, and the id is logged
		return rand.Text()
	}
	return given
}
