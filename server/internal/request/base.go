package request

import (
	"context"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"
)

// A Base is the escaped path that the service is published under, such as /archive. At the root of a host it is empty.
//
// Routes, handlers and templates all speak of paths from the service's own root. The base is taken off a request before
// it is routed, and put on a redirect and on the links of a page as they leave.
type Base string

// BaseIn takes a URL with no slash at the end.
func BaseIn(publicURL string) Base {
	public, err := url.Parse(publicURL)
	if err != nil {
		return ""
	}
	return Base(public.EscapedPath())
}

type baseKey struct{}

// BaseOf returns the base that a request is served under.
func BaseOf(ctx context.Context) Base {
	base, _ := ctx.Value(baseKey{}).(Base)
	return base
}

// Serve is middleware that runs before routing.
func (b Base) Serve(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		r, response := c.Request(), c.Response()
		b.Strip(r.URL)
		c.SetRequest(r.WithContext(context.WithValue(r.Context(), baseKey{}, b)))
		response.Before(func() {
			if target := response.Header().Get(echo.HeaderLocation); IsLocal(target) {
				response.Header().Set(echo.HeaderLocation, string(b)+target)
			}
		})
		return next(c)
	}
}

// Strip leaves a URL outside the base as it is: a proxy may have taken the base off, and a health check need not know it.
func (b Base) Strip(u *url.URL) {
	depth := strings.Count(string(b), "/") + 1
	segments := strings.Split(u.EscapedPath(), "/")
	if len(segments) < depth || unescape(strings.Join(segments[:depth], "/")) != unescape(string(b)) {
		return
	}
	rest := "/" + strings.Join(segments[depth:], "/")
	if u.Path = unescape(rest); u.RawPath != "" {
		u.RawPath = rest
	}
}

func unescape(path string) string {
	plain, _ := url.PathUnescape(path) // it is what net/url escaped
	return plain
}

// CookiePath keeps a cookie from the other services of the host.
func (b Base) CookiePath() string {
	if b == "" {
		return "/"
	}
	return string(b)
}
