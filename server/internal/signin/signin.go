// Package signin turns a password, a Kerberos ticket or an OpenID Connect token into a session.
package signin

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"dopusk/server/archive"
	"dopusk/server/internal/request"
	"dopusk/server/internal/wire"
)

const maxForm = 16 << 10

// Options say which ways of signing in there are. Passwords always work.
type Options struct {
	Log       *slog.Logger
	PublicURL string // with no slash at the end

	Keytab string   // the file with the service's Kerberos keys
	Realms []string // whose users may sign in; by default, the keytab's

	Issuer                 string // of OpenID Connect
	ClientID, ClientSecret string
	LoginClaim             string   // by default, preferred_username
	LoginDomains           []string // if any, the claim must be login@domain with one of these
}

// Check finds what is wrong with the options, without asking the network.
func (o Options) Check() error {
	if o.Keytab != "" {
		if _, err := loadKeytab(o.Keytab); err != nil {
			return err
		}
	}
	for _, domain := range o.LoginDomains {
		if domain == "" || strings.ContainsAny(domain, "@*/ ") {
			return fmt.Errorf("the login domain %q must be a name such as example.org", domain)
		}
	}
	if o.Issuer != "" {
		return checkIssuer(o.Issuer)
	}
	return nil
}

type service struct {
	Options
	archive  *archive.Service
	site     *site
	show     func(c echo.Context, status int, form Form) error
	provider provider
}

// Mount adds the routes, and lets [Caller] work on every other.
func Mount(e *echo.Echo, a *archive.Service, options Options, show func(c echo.Context, status int, form Form) error) {
	options.Log, options.LoginClaim = cmp.Or(options.Log, slog.Default()), cmp.Or(options.LoginClaim, "preferred_username")
	s := &service{Options: options, archive: a, site: newSite(options.PublicURL), show: show}
	e.Use(s.site.attach)
	e.GET("/signin", s.page, s.whileUnsure)
	e.POST("/signin", s.sameSite(s.password), s.whileUnsure)
	e.POST("/signout", s.sameSite(s.signOut), s.whileUnsure)
	if s.Keytab != "" {
		e.GET("/signin/kerberos", s.negotiate, s.whileUnsure)
	}
	if s.Issuer != "" {
		e.GET("/signin/oidc", s.leave)
		e.GET(callbackPath, s.comeBack, s.whileUnsure)
	}
}

// whileUnsure shows the form again, since nothing is known against the password or the session.
func (s *service) whileUnsure(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		err := next(c)
		if !errors.Is(err, archive.ErrUnsure) {
			return err
		}
		request.Of(c.Request().Context()).Log(s.Log).Warn("a page was refused", "route", c.Path(), "error", err)
		wire.AdviseRetry(c.Response().Header(), http.StatusServiceUnavailable)
		return s.show(c, http.StatusServiceUnavailable, s.form(cmp.Or(c.Request().PostForm.Get("next"), c.QueryParam("next")), failedUnsure))
	}
}

func (s *service) sameSite(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if s.site.origins.Check(c.Request()) != nil {
			return s.show(c, http.StatusForbidden, s.form("", failedCrossSite))
		}
		return next(c)
	}
}

func (s *service) page(c echo.Context) error {
	form := s.form(c.QueryParam("next"), "")
	switch _, err := Caller(c, s.archive); {
	case err == nil:
		return c.Redirect(http.StatusSeeOther, form.Next)
	case !errors.Is(err, archive.ErrStranger):
		return err
	case s.Keytab != "" && s.site.cookie(c.Request(), signedOutCookie) == "":
		return s.negotiate(c)
	}
	return s.show(c, http.StatusOK, form)
}

func (s *service) password(c echo.Context) error {
	r := c.Request()
	r.Body = http.MaxBytesReader(c.Response(), r.Body, maxForm) // a longer form reads as an empty one
	form := s.form(r.PostFormValue("next"), "")
	form.Login = r.PostFormValue("login")
	secret, err := s.archive.SignIn(r.Context(), claim(r, form.Login, ""), r.PostFormValue("password"))
	switch {
	case errors.Is(err, archive.ErrThrottled):
		form.Failure = failedThrottled
		c.Response().Header().Set("Retry-After", "60")
		return s.show(c, http.StatusTooManyRequests, form)
	case errors.Is(err, archive.ErrStranger):
		form.Failure = failedPassword
		return s.show(c, http.StatusUnauthorized, form)
	case err != nil:
		return err
	}
	return s.enter(c, secret, form.Next)
}

// vouched signs in a user whose proof from an authority has been checked.
func (s *service) vouched(c echo.Context, login, auth, next string) error {
	r := c.Request()
	secret, err := s.archive.SignInVouched(r.Context(), claim(r, login, auth))
	if errors.Is(err, archive.ErrStranger) {
		s.logRefusal(r, auth, err)
		return s.show(c, http.StatusUnauthorized, s.form(next, failedUnknown))
	} else if err != nil {
		return err
	}
	return s.enter(c, secret, next)
}

// refuse tells the cause only to the logs.
func (s *service) refuse(c echo.Context, auth string, cause error, form Form) error {
	s.logRefusal(c.Request(), auth, cause)
	if err := s.archive.RecordFailedSignIn(claim(c.Request(), "", auth), cause); err != nil {
		return err
	}
	return s.show(c, http.StatusUnauthorized, form)
}

func (s *service) logRefusal(r *http.Request, auth string, cause error) {
	text := cause.Error()
	request.Of(r.Context()).Log(s.Log).Warn("a sign-in was refused", "auth", auth, "error", text[:min(len(text), 1000)])
}

func (s *service) enter(c echo.Context, secret, next string) error {
	if err := s.endSession(c); err != nil {
		return err
	}
	s.site.setCookie(c, sessionCookie, secret, untilClosed)
	s.site.dropCookie(c, signedOutCookie)
	return c.Redirect(http.StatusSeeOther, localPath(next))
}

func (s *service) signOut(c echo.Context) error {
	if err := s.endSession(c); err != nil {
		return err
	}
	s.site.dropCookie(c, sessionCookie)
	if s.Keytab != "" {
		s.site.setCookie(c, signedOutCookie, "1", untilClosed)
	}
	return c.Redirect(http.StatusSeeOther, "/signin")
}

// endSession ends the one that the browser holds, if any.
func (s *service) endSession(c echo.Context) error {
	caller, err := Caller(c, s.archive)
	if errors.Is(err, archive.ErrStranger) {
		return nil
	} else if err != nil {
		return err
	}
	return s.archive.EndSessions(caller, caller.Session)
}

func claim(r *http.Request, login, auth string) archive.Caller {
	info := request.Of(r.Context())
	return archive.Caller{User: login, Auth: auth, IP: info.IP, RequestID: info.ID}
}
