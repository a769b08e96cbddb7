// Package request holds what is known of an HTTP request apart from its route: its id, and where it came from.
package request

import (
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"net/netip"
	"strings"
	"unicode"
	"unicode/utf8"
)

// IDHeader carries a request's id, both ways.
const IDHeader = "X-Request-Id"

const maxID = 128

// Info belongs to the goroutine that serves the request.
type Info struct {
	ID    string // for the logs
	Echo  string // the id for the answer
	Route string // the pattern: a path or a query would name documents
	IP    string // empty if a trusted proxy garbled it

	App, User string // set once the caller is known
}

type infoKey struct{}

// Begin returns the request with its [Info] attached.
func Begin(r *http.Request, route string, proxies []netip.Prefix) (*http.Request, *Info) {
	info := &Info{Route: route}
	info.ID, info.Echo = ids(r.Header)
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

// ids keeps out of the logs an id that would swell or garble them. It is echoed all the same, since AuthZEN lets it be any string.
func ids(header http.Header) (logged, echoed string) {
	given := header.Get(IDHeader)
	switch {
	case given == "" || strings.Contains(given, "dopusk_"): // so starts a token, and proxies log this header too
		made := rand.Text()
		return made, made
	case len(given) > maxID || !utf8.ValidString(given) || strings.ContainsFunc(given, func(r rune) bool { return !unicode.IsPrint(r) }):
		return rand.Text(), given
	}
	return given, given
}
