package signin

import (
	"context"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"dopusk/server/internal/request"
)

const (
	sessionCookie   = "dopusk_session"
	signedOutCookie = "dopusk_signed_out" // keeps Kerberos from signing the user straight back in
	oidcCookie      = "dopusk_oidc"

	untilClosed = 0 // as a cookie's age
)

// A site is the service as browsers see it.
type site struct {
	secure  bool
	prefix  string // of its cookies' names
	base    request.Base
	origins *http.CrossOriginProtection
}

func newSite(publicURL string) *site {
	s := &site{base: request.BaseIn(publicURL), origins: http.NewCrossOriginProtection()}
	if public, err := url.Parse(publicURL); err == nil && public.Host != "" {
		_ = s.origins.AddTrustedOrigin(public.Scheme + "://" + public.Host) // a proxy may change Host; a refusal only trusts less
		s.secure = public.Scheme == "https"
	}
	switch {
	case s.secure && s.base == "":
		s.prefix = "__Host-" // which a neighbouring host cannot set
	case s.secure:
		s.prefix = "__Secure-" // a browser takes __Host- only for the whole host, whose other services would then get the session
	}
	return s
}

type siteKey struct{}

func (s *site) attach(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if r := c.Request(); r.Header.Get("Cookie") != "" {
			c.SetRequest(r.WithContext(context.WithValue(r.Context(), siteKey{}, s)))
		}
		return next(c)
	}
}

func (s *site) cookie(r *http.Request, name string) string {
	cookie, err := r.Cookie(s.prefix + name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (s *site) setCookie(c echo.Context, name, value string, seconds int) {
	c.SetCookie(&http.Cookie{Name: s.prefix + name, Value: value, Path: s.base.CookiePath(), MaxAge: seconds, Secure: s.secure, HttpOnly: true, SameSite: http.SameSiteLaxMode})
}

func (s *site) dropCookie(c echo.Context, name string) {
	if s.cookie(c.Request(), name) != "" {
		s.setCookie(c, name, "", -1)
	}
}
